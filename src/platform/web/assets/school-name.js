// Shows a school's name as soon as its UAI is typed. Without script, the "Vérifier" button does the same.
const picker = document.querySelector('[data-directory]');

picker.addEventListener('input', async ({ target: input }) => {
  const typed = input.value;
  if (input.name !== 'uai' || input.type !== 'text' || typed.replace(/\s/g, '').length !== 8) return;
  const response = await fetch(`${picker.dataset.directory}?uai=${encodeURIComponent(typed)}`).catch(() => null);
  const school = response?.ok && (await response.json());
  if (!school || input.value !== typed) return;
  input.setAttribute('aria-invalid', String(!!school.error));
  input.nextElementSibling.textContent = school.error ?? school.label;
});
