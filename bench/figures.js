const fs = require('node:fs');

const median = (values) => values.toSorted((left, right) => left - right)[Math.floor(values.length / 2)];

/** A figure of Linux's status file for a process, such as `VmRSS`. NaN if the process has ended. */
function megabytesOf(pid, field) {
  let status = '';
  try {
    status = fs.readFileSync(`/proc/${pid}/status`, 'utf8');
  } catch {
    // The process has ended.
  }
  const kilobytes = new RegExp(`${field}:\\s+(\\d+)`).exec(status)?.[1];
  return Math.round(kilobytes / 1024);
}

/** Returns a function that stops watching, and gives the peak in MB, even if the process has ended by then. */
function watchPeakMemory(pid) {
  let peak = NaN;
  const timer = setInterval(() => (peak = megabytesOf(pid, 'VmHWM') || peak), 50);
  return () => {
    clearInterval(timer);
    return peak;
  };
}

module.exports = { median, megabytesOf, watchPeakMemory };
