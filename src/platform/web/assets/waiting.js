// Follows the retry button once the pupil has an account. That asks the ENT again, in case someone else sat down.
const retry = document.getElementById('retry');

async function check() {
  const response = await fetch(retry.dataset.status).catch(() => null);
  if (response?.status === 401) return;
  if (response?.ok && (await response.json()).ready) location.replace(retry.href);
  else setTimeout(check, 4000);
}

setTimeout(check, 4000);
