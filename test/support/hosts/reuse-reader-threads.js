// The connector reads each imported file in a new thread, which takes ten times longer to start than to read a test's
// file. In a host, a thread that has answered is kept for the next file instead of being ended.
const threads = require('node:worker_threads');

const READER = /reader\.worker\.js$/;
const { Worker } = threads;
const idleReaders = new Set();

class ReusableReader extends Worker {
  #isReading = false;

  constructor(file, options) {
    super(file, options);
    this.on('exit', () => idleReaders.delete(this));
    this.on('message', () => {
      this.#isReading = false;
      this.unref();
    });
  }

  postMessage(...message) {
    this.#isReading = true;
    this.ref();
    super.postMessage(...message);
  }

  async terminate() {
    // A thread that has not answered ran out of time or memory, and must really end.
    if (this.#isReading) return super.terminate();
    if (this.threadId >= 0) idleReaders.add(this);
  }
}

threads.Worker = function (file, options) {
  if (!READER.test(file)) return new Worker(file, options);
  const [reader] = idleReaders;
  if (!reader) return new ReusableReader(file, options);
  idleReaders.delete(reader);
  // These were its last owner's.
  return reader.removeAllListeners('error');
};
