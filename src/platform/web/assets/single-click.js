// The second half of a double click would hide the answer to the first behind an "already done".
const DOUBLE_CLICK_MS = 1000;
const sentAt = new WeakMap();

document.addEventListener('submit', (event) => {
  if (event.timeStamp - sentAt.get(event.target) < DOUBLE_CLICK_MS) event.preventDefault();
  else sentAt.set(event.target, event.timeStamp);
});
