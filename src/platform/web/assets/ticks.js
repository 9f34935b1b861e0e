// Keeps the number of ticked pupils on the buttons that act on them.
const boxes = [...document.querySelectorAll('input[name=pupil]')];

function showCount() {
  const ticked = boxes.filter(({ checked }) => checked).length;
  for (const label of document.querySelectorAll('[data-ticked]'))
    label.textContent = ticked ? `${label.dataset.ticked}${ticked} ${ticked > 1 ? 'élèves' : 'élève'}` : '';
}

document.addEventListener('change', showCount);
addEventListener('pageshow', showCount);
