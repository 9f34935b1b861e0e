import { Injectable } from '@nestjs/common';
import { Refusal } from '../../basics';
import { Database, isSqlite, Metrics, Settings } from '../../platform';
import { ImportService } from '../import.service';
import { UnreadableFile } from '../issue';
import type { ReadJob } from '../read-file';
import { IMPORT_REFUSALS } from '../refusals';
import { WorkerPool } from '../worker/worker-pool';
import { Previews } from './previews';
import type { RenderedPreview, Submission } from './submission';

/** `interrupted` carries the refusal that says how the worker died. The school is unchanged unless it is `applied`. */
type Outcome = { name: 'applied' | 'refused' } | { name: 'interrupted'; cause: Refusal };

const isInterruption = (error: unknown): error is Refusal =>
  error instanceof Refusal && error.kind === IMPORT_REFUSALS.IMPORT_INTERRUPTED;

/** The server's side of an import. It hands the work to a worker, so that sign-ins never wait for it. */
@Injectable()
export class Submissions {
  private readonly importCounter;

  constructor(
    private readonly db: Database,
    private readonly settings: Settings,
    private readonly workers: WorkerPool,
    private readonly imports: ImportService,
    private readonly previews: Previews,
    metrics: Metrics,
  ) {
    this.importCounter = metrics.counter('imports_total', 'Imports that teachers confirmed, by kind and outcome', [
      'kind',
      'outcome',
    ]);
  }

  async preview(submission: Submission, input: ReadJob['input']): Promise<RenderedPreview> {
    const file = { input, options: await this.readOptions(submission), forPreview: true };
    try {
      return await this.workers.run({ task: 'preview', file, settings: this.settings, submission });
    } catch (error) {
      if (error instanceof UnreadableFile) return { unreadable: [error.issue] };
      if (!isInterruption(error)) throw error;
      throw new Refusal(error.kind, { ...error.context, retryPath: `/schools/${submission.uai}/import` });
    }
  }

  /** `id` is that of the journal's entry. */
  async import(submission: Submission, packed: Uint8Array, id: string): Promise<Outcome> {
    const outcome = await this.outcomeOf(submission, packed, id);
    if (outcome.name === 'applied') this.workers.releaseFor(submission.uai);
    this.importCounter.inc({ kind: submission.origin ? 'ent' : 'classic', outcome: outcome.name });
    return outcome;
  }

  private async outcomeOf(submission: Submission, packed: Uint8Array, id: string): Promise<Outcome> {
    try {
      const isApplied = await this.apply(submission, packed, id);
      return { name: isApplied ? 'applied' : 'refused' };
    } catch (error) {
      if (error instanceof UnreadableFile) return { name: 'refused' };
      if (!isInterruption(error)) throw error;
      // The worker may have died just after its commit.
      const isApplied = await this.imports.isApplied(submission.uai, id);
      return isApplied ? { name: 'applied' } : { name: 'interrupted', cause: error };
    }
  }

  private async apply(submission: Submission, packed: Uint8Array, id: string): Promise<boolean> {
    const file = { input: { packed }, options: await this.readOptions(submission) };
    if (!isSqlite(this.db.manager)) {
      return this.workers.run({ task: 'import', file, settings: this.settings, submission, id });
    }
    // SQLite has one writer at a time. If that were a worker, the next sign-in would freeze this process until it ended.
    const list = await this.workers.run({ task: 'read', file });
    return this.previews.apply(submission, list, id);
  }

  private async readOptions({ uai, origin, choices }: Submission): Promise<ReadJob['options']> {
    const { columns, listsPupils, lines, className, corrections } = choices;
    const knownLogins = await this.imports.knownLogins(uai, origin);
    return { kind: origin ? 'ent' : 'classic', uai, columns, listsPupils, lines, className, corrections, knownLogins };
  }
}
