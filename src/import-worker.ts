// The process in which imports run. `import/worker/import-worker.ts` starts it.
import 'reflect-metadata';
import { serveJobs } from './import/worker';

// Loading Nest takes a second or two, which a job that only reads a file need not wait for.
serveJobs(async () => {
  const { withServices } = await import('./with-services.js');
  const { Previews } = await import('./import/index.js');
  return (settings, work) => withServices(settings, 'serving', (app) => work(app.get(Previews)));
});
