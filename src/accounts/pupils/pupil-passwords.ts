import { randomInt } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { localKey, sameToken } from '../../basics';
import { Database, Keyring } from '../../platform';
import { PupilLookupService } from './pupil-lookup.service';
import { Pupil } from './pupil.entity';

const SEALED_PASSWORD = 'pupil-password';

const pick = (characters: string) => characters.charAt(randomInt(characters.length));

/** Such as `dafuve473`: it can be said aloud, and has no character that looks like another. */
function readablePassword(): string {
  const syllable = () => pick('bdfgjmnrstvz') + pick('aeiu');
  return syllable() + syllable() + syllable() + pick('23456789') + pick('23456789') + pick('23456789');
}

/** The passwords of classic and manual pupils. */
@Injectable()
export class PupilPasswords {
  constructor(
    private readonly db: Database,
    private readonly keyring: Keyring,
    private readonly lookup: PupilLookupService,
  ) {}

  /** A new password, as it is stored. */
  generate(): string {
    return this.keyring.seal(SEALED_PASSWORD, readablePassword());
  }

  /** Null for an ENT account, and for a password stored under another SECRET. */
  reveal({ sealedPassword }: Pick<Pupil, 'sealedPassword'>): string | null {
    return this.keyring.open(SEALED_PASSWORD, sealedPassword ?? '')?.toString() ?? null;
  }

  /** The pupil's id. Spaces and a stuck Caps Lock are forgiven. */
  async signIn(login: string, typed: string): Promise<string | null> {
    const key = localKey(login);
    const pupil = await this.db.manager.findOneBy(Pupil, { key });
    const password = pupil && this.reveal(pupil);
    if (!password || !sameToken(typed.replace(/\s/g, '').toLowerCase(), password)) return null;
    return this.lookup.signIn(await this.lookup.enrolmentsByKey(key), []);
  }
}
