const { cleanUp } = require('../cleanup');

/** Runs once, after the last test file, and stops what `set-up.js` started. */
module.exports = cleanUp;
