import type { Origin } from '../../src/establishments/origin.entity';
import type { Enrolment } from '../../src/pupils/model';
import { loginKey } from '../../src/basics/login-key';
import type { School } from '../../src/establishments/school.entity';
import type { Issue } from '../../src/import/issue';
import { readFile } from '../../src/import/read-file';
import type { ReadOptions } from '../../src/import/rows/parsed-list';
import { reviewImport, type Review } from '../../src/import/plan/review';
import { draftOf, enrolled, OTHER_UAI, UAI } from './model';

export { OTHER_UAI, UAI };
export const CLASSIC = { kind: 'classic' } as const;

const ENT = { id: 'ent', caseSensitive: false } as Origin;
const school = { uai: UAI, name: 'Collège des Essais', town: 'Rennes' } as School;
const others = [{ uai: OTHER_UAI, name: 'Lycée du Brouillon', town: 'Paris' } as School];

export interface Setting extends Partial<ReadOptions> {
  roster?: Enrolment[];
  answers?: Record<number, string>;
  /** Such as `wholeSchool`. */
  request?: object;
  state?: object;
}

export const read = (file: string | Buffer, options: Setting = {}) =>
  readFile({ input: { bytes: Buffer.from(file) }, options: { kind: 'ent', uai: UAI, ...options }, forPreview: true });

/** What the preview would show: an ENT import into an empty school, unless `setting` says otherwise. */
export async function preview(file: string | Buffer, setting: Setting = {}): Promise<Review> {
  const { list } = await read(file, setting);
  const answers = new Map(Object.entries(setting.answers ?? {}).map(([line, answer]) => [Number(line), answer]));
  const origin = setting.kind === 'classic' ? undefined : ENT;
  return reviewImport(
    { uai: UAI, origin, list, answers, takesAssumedAnswers: true, ...setting.request },
    { school, others, draft: draftOf(setting.roster ?? []), ...setting.state },
  );
}

/** Each pupil as `login|last name|first name|class`, without the login if there is none yet. */
export const pupilsOf = ({ rows }: Review) =>
  rows.map(({ login, lastName, firstName, className }) =>
    [...(login ? [login] : []), lastName, firstName, className].join('|'),
  );

/** Each issue as `CODE line`. */
export const codes = (issues: Issue[]) => issues.map(({ code, line }) => (line ? `${code} ${line}` : code));

/** The pupils of a file that must be accepted. */
export async function accepted(file: string | Buffer, setting?: Setting): Promise<string[]> {
  const review = await preview(file, setting);
  expect(review.errors).toEqual([]);
  return pupilsOf(review);
}

/** The school's pupils once a review is applied. Classic pupils get the logins p1, p2… */
export function applied({ rows }: Review, before: Enrolment[] = []): Enrolment[] {
  const roster = new Map(before.map((pupil) => [pupil.id, pupil]));
  for (const row of rows) {
    const id = row.id ?? `p${roster.size + 1}`;
    const login = row.login ?? id;
    const account =
      row.login && row.login !== id ? { kind: 'ent', origin: 'ent' } : { kind: 'classique', origin: null };
    // A fresh account takes the login from its former holder.
    for (const other of row.id ? [] : roster.values())
      if (other.login === login) roster.set(other.id, { ...other, state: 'left', loginKey: null });
    roster.set(id, {
      ...enrolled(login, `${row.lastName}|${row.firstName}|${row.className}`),
      ...account,
      id,
      loginKey: loginKey(ENT, login),
      siecleId: row.siecleId ?? null,
      groups: row.groups ?? [],
    } as Enrolment);
  }
  return [...roster.values()];
}
