// The back/forward cache keeps even a page that forbids storing it, and the session may have ended since: by the
// ENT's logout, by age, or in another tab. So the page is emptied as it is left, and fetched again on return.
addEventListener('pagehide', ({ persisted }) => persisted && document.body.replaceChildren());
addEventListener('pageshow', ({ persisted }) => persisted && location.reload());

// A page that answers a form, such as a preview, takes the address of one that Back and reload can fetch.
const { return: returnPath } = document.body.dataset;
if (returnPath) history.replaceState(null, '', returnPath);
