// Keeps the number of ticked pupils on the buttons that act on them, and ticks them all without leaving the page.
const boxes = [...document.querySelectorAll('input[name=pupil]')];
const toggle = document.getElementById('tick-all');
const countTicked = () => boxes.filter(({ checked }) => checked).length;

function showCount() {
  const ticked = countTicked();
  for (const label of document.querySelectorAll('[data-ticked]'))
    label.textContent = ticked ? `${label.dataset.ticked}${ticked} ${ticked > 1 ? 'élèves' : 'élève'}` : ' ';
  if (toggle) toggle.textContent = ticked < boxes.length ? 'Tout cocher' : 'Tout décocher';
}

toggle?.addEventListener('click', (event) => {
  event.preventDefault();
  const checked = countTicked() < boxes.length;
  for (const box of boxes) box.checked = checked;
  showCount();
});
document.addEventListener('change', showCount);
addEventListener('pageshow', showCount);
