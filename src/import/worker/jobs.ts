import { Refusal, type RefusalContext, type RefusalKind } from '../../basics';
import type { Settings } from '../../platform';
import type { ReadJob } from '../read-file';
import type { ParsedList } from '../rows/parsed-list';
import type { RenderedPreview, Submission } from '../web/submission';

// What passes between a worker and the process that started it. It is copied, so it must be plain data.

interface JobWithServices {
  settings: Settings;
  submission: Submission;
}

/** Every job starts by reading a file. `read` stops there, and needs no database. */
export type Job = { file: ReadJob } & (
  { task: 'read' } | ({ task: 'preview' } & JobWithServices) | ({ task: 'import'; id: string } & JobWithServices)
);

/** What each task gives back. */
export interface Results {
  read: ParsedList;
  preview: RenderedPreview;
  /** Whether the import was applied. */
  import: boolean;
}

/** A copy of an error would lose its class and its code, which decide what the teacher is told. */
type SentError = { refusal: { kind: RefusalKind; context: RefusalContext } } | { fields: object };

export type WorkerMessage =
  { event: 'file-read' } | { event: 'done'; result: Results[Job['task']] } | { event: 'failed'; error: SentError };

export function sendableError(error: unknown): SentError {
  if (error instanceof Refusal) return { refusal: { kind: error.kind, context: error.context } };
  const { name, message, stack, code, errno, fatal } = Object(error) as Record<string, unknown>;
  return { fields: { name, message, stack, code, errno, fatal } };
}

export function receivedError(sent: SentError): Error {
  if ('refusal' in sent) return new Refusal(sent.refusal.kind, sent.refusal.context);
  return Object.assign(new Error(), sent.fields);
}
