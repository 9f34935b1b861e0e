import { randomInt } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { localKey, sameToken, type Names } from '../basics';
import { inChunks, Keyring } from '../platform';
import { PupilLookupService } from './store/pupil-lookup.service';
import { newEnrolment, isEnrolled, localLogin, type Account, type Enrolment, type Login, type NewPupil } from './model';
import { suggestLogin } from './store/local-login';
import type { SchoolReader } from './store/school-reader';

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
  reveal({ sealedPassword }: Pick<Enrolment, 'sealedPassword'>): string | null {
    return this.keyring.open(SEALED_PASSWORD, sealedPassword ?? '')?.toString() ?? null;
  }

  /** Spaces and a stuck Caps Lock are forgiven. */
  async signIn(login: string, typed: string): Promise<Enrolment | null> {
    const key = localKey(login);
    const pupil = (await this.lookup.around(key)).withKey(key).find(isEnrolled);
    const password = pupil && this.reveal(pupil);
    if (!password || !sameToken(typed.replace(/\s/g, '').toLowerCase(), password)) return null;
    this.lookup.noteSignIn([pupil]);
    return pupil;
  }

  /** Opens an account for each, with a password and a login that nobody has. Returns them, in order. */
  async openAccounts(
    school: SchoolReader,
    kind: 'classique' | 'manuel',
    pupils: (Names & { id?: string })[],
  ): Promise<(Account & Login)[]> {
    const { draft } = school;
    const accounts = new Map<Names, Account & Login>();
    const given = new Set<string>();
    await inChunks(pupils, async (chunk) => {
      for (let digits = 2; chunk.some((pupil) => !accounts.has(pupil)); digits++) {
        const tries = chunk
          .filter((pupil) => !accounts.has(pupil))
          .map((pupil) => ({ pupil, login: localLogin(suggestLogin(pupil, digits)) }));
        await school.readLogins(tries.map(({ login }) => login.loginKey));
        for (const { pupil, login } of tries) {
          const { loginKey } = login;
          if (given.has(loginKey) || draft.withKey(loginKey).length) continue;
          given.add(loginKey);
          const account = draft.openAccount({ id: pupil.id, kind, sealedPassword: this.generate() });
          accounts.set(pupil, { ...account, ...login });
        }
      }
    });
    return pupils.map((pupil) => accounts.get(pupil) as Account & Login);
  }

  /** Enrols pupils who have no ENT. Returns them, in order. */
  async enrol(
    school: SchoolReader,
    kind: 'classique' | 'manuel',
    pupils: (NewPupil & { id?: string })[],
  ): Promise<Enrolment[]> {
    const { draft } = school;
    const occasion = { at: draft.now, listed: kind === 'classique' };
    return (await this.openAccounts(school, kind, pupils)).map((account, rank) =>
      draft.set(newEnrolment(draft.uai, account, 'enrolled', { ...(pupils[rank] as NewPupil), ...account }, occasion)),
    );
  }
}
