// Shows a school's name as soon as its UAI is typed. Without script, the "Vérifier" button does the same.
const picker = document.querySelector('[data-directory]');

picker.addEventListener('input', async ({ target: input }) => {
  if (input.name !== 'uai' || input.type !== 'text') return;
  const [typed, help] = [input.value, input.nextElementSibling];
  input.removeAttribute('aria-invalid');
  if (help.textContent !== picker.dataset.hint) help.textContent = picker.dataset.hint;
  if (typed.replace(/\s/g, '').length !== 8) return;
  const response = await fetch(`${picker.dataset.directory}?uai=${encodeURIComponent(typed)}`).catch(() => null);
  const school = response?.ok && (await response.json());
  if (!school || input.value !== typed) return;
  input.setAttribute('aria-invalid', String(!!school.error));
  help.textContent = school.error ?? school.label;
});
