import { Injectable } from '@nestjs/common';
import { HOUR, randomToken, Refusal } from '../../basics';
import { Keyring } from '../../platform';
import { IMPORT_REFUSALS } from '../refusals';

const VALID_FOR = 2 * HOUR;

export interface Draft {
  id: string;
  /** Null for a classic import. */
  origin: string | null;
  expiresAt: number;
  packed: Uint8Array;
}

export const newDraft = (origin: string | null, packed: Uint8Array): Draft => ({
  id: randomToken(),
  origin,
  expiresAt: Date.now() + VALID_FOR,
  packed,
});

/**
 * A file between its preview and its import travels in the form, encrypted for one teacher and one school. Any
 * instance can take it up, and the columns that the import leaves aside are stored nowhere.
 */
@Injectable()
export class Drafts {
  constructor(private readonly keyring: Keyring) {}

  seal({ packed, ...head }: Draft, teacherId: string, uai: string): string {
    return this.keyring.seal(
      `draft ${teacherId} ${uai}`,
      Buffer.concat([Buffer.from(`${JSON.stringify(head)}\n`), packed]),
    );
  }

  open(sealed: string, teacherId: string, uai: string): Draft {
    const bytes = this.keyring.open(`draft ${teacherId} ${uai}`, sealed);
    const headEnd = bytes?.indexOf('\n') ?? 0;
    const draft = bytes && {
      ...(JSON.parse(bytes.toString('utf8', 0, headEnd)) as Draft),
      packed: bytes.subarray(headEnd + 1),
    };
    if (!draft || draft.expiresAt < Date.now())
      throw new Refusal(IMPORT_REFUSALS.PREVIEW_EXPIRED, { retryPath: `/schools/${uai}/import` });
    return draft;
  }
}
