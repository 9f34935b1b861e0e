import { newEnrolment, Draft, type Enrolment } from '../../src/pupils/model';

export const UAI = '0350028R';
export const OTHER_UAI = '0750654D';
export const NOW = Date.UTC(2026, 8, 15);

/** From `last name|first name|class`. */
export function child(text: string) {
  const [lastName, firstName, className = ''] = text.split('|');
  return { lastName, firstName, className };
}

export const loginOf = (login: string) => ({ origin: 'ent', login, loginKey: `ent:${login}` });

/** An enrolled ENT pupil of the school. Their account is named after their login. */
export function enrolled(login: string, text: string, more: Partial<Enrolment> = {}): Enrolment {
  const account = { id: login, kind: 'ent', sealedPassword: null } as const;
  const occasion = { at: NOW - 1, listed: true };
  return { ...newEnrolment(UAI, account, 'enrolled', { ...child(text), ...loginOf(login) }, occasion), ...more };
}

export function draftOf(enrolments: Enrolment[], uai = UAI, now = NOW): Draft {
  return new Draft({ uai, now, retentionDays: 90, mode: { entSince: 1, autoAdmitOrigin: null } }).load(enrolments);
}
