import { Injectable } from '@nestjs/common';
import type { Origin } from '../../establishments';
import { FileReader } from '../file-reader';
import { ImportService } from '../import.service';
import type { ImportRequest, Review } from '../plan/review';
import type { ReadJob, ReadResult } from '../read-file';
import type { PreviewDto } from './preview.dto';

/** A file, read under a teacher's choices. */
export interface Preview {
  choices: PreviewDto;
  read: ReadResult;
  request: ImportRequest;
}

/** Reads and reviews a teacher's file, for its preview. */
@Injectable()
export class Previews {
  constructor(
    private readonly reader: FileReader,
    private readonly imports: ImportService,
  ) {}

  async read(input: ReadJob['input'], uai: string, origin: Origin | undefined, choices: PreviewDto): Promise<Preview> {
    const { className, corrections, answers, wholeSchool, replaceLogins, acceptsLikely, keptApart } = choices;
    const options: ReadJob['options'] = {
      kind: origin ? 'ent' : 'classic',
      uai,
      columns: choices.columns(),
      lines: choices.lines(),
      className,
      corrections,
      knownLogins: await this.imports.knownLogins(uai, origin),
    };
    const read = await this.reader.read({ input, options, forPreview: true });
    const { list } = read;
    for (const message of choices.faults()) list.errors.push({ line: null, code: 'UNKNOWN_COLUMNS', message });
    const request = {
      uai,
      origin,
      list,
      answers,
      takesAssumedAnswers: false,
      wholeSchool,
      replaceLogins,
      acceptsLikely,
      keptApart,
    };
    return { choices, read, request };
  }

  /**
   * When most lines have a known name and a new login, the school has changed ENT. Unless the teacher has already
   * chosen, the preview then proposes to move the accounts to the new logins, and its request is changed to say so.
   */
  async review({ request }: Preview): Promise<Review> {
    const review = await this.imports.review(request);
    const looksLikeNewEnt = review.movableCount >= 2 && review.movableCount > request.list.pupils.length / 2;
    if (request.replaceLogins !== undefined || !looksLikeNewEnt) return review;
    request.replaceLogins = true;
    return this.imports.review(request);
  }
}
