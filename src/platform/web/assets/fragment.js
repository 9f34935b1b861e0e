// A deep link's fragment reaches this page but not the server, and the next click would lose it.
const service = document.querySelector('input[name="service"]');

if (location.hash && service.value && !service.value.includes('#')) {
  service.value += location.hash;
  for (const link of document.querySelectorAll('#origins a')) {
    const url = new URL(link.href);
    url.searchParams.set('service', service.value);
    link.href = url;
  }
}
