const cleanups = [];

function onCleanup(work) {
  cleanups.push(work);
}

/** Undoes, latest first, whatever the helpers in this folder started. */
async function cleanUp() {
  for (const work of cleanups.splice(0).reverse()) await work();
}

globalThis.afterAll?.(cleanUp);

module.exports = { onCleanup, cleanUp };
