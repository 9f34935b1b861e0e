// The process in which teachers' imports run. `import/worker/import-worker.ts` starts it.
import 'reflect-metadata';
import { Previews, serveJobs } from './import';
import { withServices } from './with-services';

serveJobs((settings, work) => withServices(settings, 'serving', (app) => work(app.get(Previews))));
