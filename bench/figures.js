const fs = require('node:fs');

const median = (values) => values.toSorted((left, right) => left - right)[Math.floor(values.length / 2)];

/** A figure of Linux's status file for a process, such as `VmRSS`. NaN if the process is ending. */
function megabytesOf(pid, field) {
  const status = fs.readFileSync(`/proc/${pid}/status`, 'utf8');
  const kilobytes = new RegExp(`${field}:\\s+(\\d+)`).exec(status)?.[1];
  return Math.round(kilobytes / 1024);
}

module.exports = { median, megabytesOf };
