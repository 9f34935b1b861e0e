// Stops a file that is too large before it is sent, and shows that a sent form is being worked on.
const status = document.getElementById('progress');
const elapsed = status.querySelector('span');
let timer;

document.querySelector('input[type=file]')?.addEventListener('change', ({ target: input }) => {
  input.setCustomValidity(input.files[0]?.size > Number(input.dataset.maxBytes) ? input.dataset.tooLarge : '');
  input.reportValidity();
});

document.addEventListener('submit', ({ target: form }) => {
  const started = Date.now();
  form.append(status);
  status.hidden = false;
  status.scrollIntoView({ block: 'nearest' });
  clearInterval(timer);
  timer = setInterval(() => (elapsed.textContent = `${Math.round((Date.now() - started) / 1000)} s`), 1000);
});
