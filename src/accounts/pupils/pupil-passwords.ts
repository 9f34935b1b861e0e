import { randomInt } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { isEnrolled, localKey, sameToken, type EnrolledPupil, type PupilDetails } from '../../basics';
import { inChunks, Keyring } from '../../platform';
import { PupilLookupService } from './arrivals/pupil-lookup.service';
import type { ChangeList } from './store/change-list';
import { suggestLogin } from './store/local-login';
import { enrolmentsWithKeys } from './store/pupil-queries';
import { begin, type NewPupil } from './store/transitions';

const SEALED_PASSWORD = 'pupil-password';

const pick = (characters: string) => characters.charAt(randomInt(characters.length));

/** Such as `dafuve473`: it can be said aloud, and has no character that looks like another. */
function readablePassword(): string {
  const syllable = () => pick('bdfgjmnrstvz') + pick('aeiu');
  return syllable() + syllable() + syllable() + pick('23456789') + pick('23456789') + pick('23456789');
}

/** The logins and passwords of classic and manual pupils. */
@Injectable()
export class PupilPasswords {
  constructor(
    private readonly keyring: Keyring,
    private readonly lookup: PupilLookupService,
  ) {}

  /** A new password, as it is stored. */
  generate(): string {
    return this.keyring.seal(SEALED_PASSWORD, readablePassword());
  }

  /** Null for an ENT account, and for a password stored under another SECRET. */
  reveal({ sealedPassword }: Pick<EnrolledPupil, 'sealedPassword'>): string | null {
    return this.keyring.open(SEALED_PASSWORD, sealedPassword ?? '')?.toString() ?? null;
  }

  /** The pupil's id. Spaces and a stuck Caps Lock are forgiven. */
  async signIn(login: string, typed: string): Promise<string | null> {
    const key = localKey(login);
    const pupil = (await this.lookup.around(key)).withKey(key).find(isEnrolled);
    const password = pupil && this.reveal(pupil);
    if (!password || !sameToken(typed.replace(/\s/g, '').toLowerCase(), password)) return null;
    this.lookup.noteSignIn([pupil]);
    return pupil.id;
  }

  /** Adds to the list accounts that have a login and a password of the connector's own. Returns them, in order. */
  async enrol(
    tx: EntityManager,
    list: ChangeList,
    uai: string,
    kind: 'classique' | 'manuel',
    pupils: (NewPupil & { id?: string })[],
    at: number,
  ): Promise<EnrolledPupil[]> {
    const enrolled = new Map<PupilDetails, EnrolledPupil>();
    await inChunks(pupils, async (chunk) => {
      for (
        let [left, digits] = [chunk, 2];
        left.length;
        left = left.filter((pupil) => !enrolled.has(pupil)), digits++
      ) {
        const tries = left.map((pupil) => ({ pupil, login: suggestLogin(pupil, digits) }));
        const keys = tries.map(({ login }) => localKey(login));
        list.load(await enrolmentsWithKeys(tx, keys));
        for (const { pupil, login } of tries) {
          const newcomer = { ...pupil, origin: null, login, loginKey: localKey(login) };
          if (list.withKey(newcomer.loginKey).length) continue;
          const account = list.openAccount({ id: pupil.id, kind, sealedPassword: this.generate() });
          enrolled.set(
            pupil,
            list.set(begin(uai, account, 'enrolled', newcomer, { at, listed: kind === 'classique' })),
          );
        }
      }
    });
    return pupils.flatMap((pupil) => enrolled.get(pupil) ?? []);
  }
}
