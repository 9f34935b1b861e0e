import { digest, fullName, isSameWords, type Names } from '../basics';
import { rivalEntName } from '../pupils/model';
import type { DataSubject } from './find-person';
import type { Found } from './search/search.service';

const STAMP_LENGTH = 16;

/** The kinds of data that name the person, the surest first. */
const NAMING_KINDS = ['teacher', 'enrolments', 'inactiveEnrolments', 'waiting', 'signUps', 'visits', 'archive'];
const KINDS_AT_SCHOOLS = ['enrolments', 'inactiveEnrolments', 'waiting', 'schools'];

/** All that is stored about one person: rows, by kind of data. */
export type PersonalData = Record<string, object[]>;

type Row = Partial<Names> & {
  uai?: string;
  className?: string;
  login?: string;
  key?: string | null;
  confirmed?: boolean;
  reference?: Names | null;
  aliases?: Names[] | null;
};

/** What an erasure would take, for a person to check before they confirm it. */
export interface ErasurePreview {
  /** Empty if nothing that is stored names them. */
  name: string;
  /** These two tell namesakes apart. */
  className?: string;
  login?: string;
  /** Set if the ENT knows the account under another child's name. The results may then be that child's. */
  entName?: string;
  isTeacher: boolean;
  uais: string[];
  results: number;
  /** Those that their rows have. */
  loginKeys: string[];
  /** How many rows, by kind of data. */
  counts: Record<string, number>;
  /** It changes if the accounts, the name, the schools or the results do. */
  stamp: string;
}

const rowsOf = (data: PersonalData, kinds: string[]) => kinds.flatMap((kind): Row[] => data[kind] ?? []);

export const schoolsIn = (data: PersonalData) => [
  ...new Set(rowsOf(data, KINDS_AT_SCHOOLS).map(({ uai = '' }) => uai)),
];

function rivalEntNameIn(data: PersonalData): string | undefined {
  const confirmed = rowsOf(data, ['enrolments', 'inactiveEnrolments']).filter((row) => row.confirmed !== false);
  const rivals = confirmed.map(({ lastName = '', firstName = '', reference = null, aliases }) =>
    rivalEntName({ lastName, firstName }, reference, aliases ?? []),
  );
  const rival = rivals.find(Boolean);
  return rival && fullName(rival);
}

export function previewErasure({ ids, child }: DataSubject, data: PersonalData): ErasurePreview {
  const rows = rowsOf(data, NAMING_KINDS);
  // A school that merely lists the login may have another child in mind, so its name comes last.
  const surestFirst = [...rows.filter((row) => row.confirmed !== false), ...rows];
  const {
    lastName = '',
    firstName = '',
    className,
    login,
  } = surestFirst.find((row) => row.lastName) ?? surestFirst[0] ?? {};
  const name = fullName({ lastName, firstName, login });
  const uais = schoolsIn(data).sort();
  const results = data.results?.length ?? 0;
  const keys = [child?.login?.loginKey, ...rows.map(({ key }) => key)];
  // The audit trail is exported, but never erased.
  const erasable = Object.entries(data).filter(([kind]) => kind !== 'audit');
  return {
    name,
    className,
    login,
    entName: rivalEntNameIn(data),
    isTeacher: !!data.teacher,
    uais,
    results,
    loginKeys: [...new Set(keys)].filter((key) => typeof key === 'string'),
    counts: Object.fromEntries(erasable.map(([kind, ofKind]) => [kind, ofKind.length])),
    stamp: digest(JSON.stringify([ids, name, uais, results])).slice(0, STAMP_LENGTH),
  };
}

/** How many others a search for the person's name has found. One may be whom the request is really about. */
export function countNamesakes(found: Found, { ids }: DataSubject, { name, loginKeys }: ErasurePreview): number {
  const accounts = [...found.pupils.flatMap((enrolments) => enrolments.slice(0, 1)), ...found.teachers];
  // Someone who is kept out of an account that is plainly theirs is counted with that account.
  const withoutAccount = found.keptOut.filter(({ accountId }) => !accountId);
  const others = [
    ...accounts.filter(({ id }) => !ids.includes(id)),
    ...withoutAccount.filter(({ loginKey }) => ids.length > 0 || !loginKeys.includes(loginKey)),
  ];
  return others.filter((other) => isSameWords(fullName(other), name)).length;
}
