import type { Settings } from '../../platform';
import { readFile } from '../read-file';
import type { Previews } from '../web/previews';
import { sendableError, type Job, type Results, type WorkerMessage } from './jobs';

/** Connects to the database, starts the services, runs the work, and disconnects. */
type WithPreviews = <Result>(settings: Settings, work: (previews: Previews) => Promise<Result>) => Promise<Result>;

/** Resolves once the message has left. */
const send = (message: WorkerMessage) => new Promise((resolve) => process.send?.(message, resolve));

async function runJob(job: Job, withPreviews: WithPreviews): Promise<Results[Job['task']]> {
  const read = await readFile(job.file);
  await send({ event: 'file-read' });
  if (job.task === 'read') return read.list;

  const { settings, submission } = job;
  if (job.task === 'preview') return withPreviews(settings, (previews) => previews.render(submission, read));
  return withPreviews(settings, (previews) => previews.apply(submission, read.list, job.id));
}

async function answer(job: Job, withPreviews: WithPreviews): Promise<void> {
  try {
    await send({ event: 'done', result: await runJob(job, withPreviews) });
  } catch (error) {
    await send({ event: 'failed', error: sendableError(error) });
  }
}

/** The worker's side: it runs the jobs that its parent sends, and ends when its parent does. */
export function serveJobs(withPreviews: WithPreviews): void {
  // The database then rolls back an import that is under way.
  process.on('disconnect', () => process.exit());
  // systemd and Ctrl-C signal the worker along with the server, which still wants its imports to finish.
  process.on('SIGTERM', () => undefined);
  process.on('SIGINT', () => undefined);

  process.on('message', (job: Job) => void answer(job, withPreviews));
}
