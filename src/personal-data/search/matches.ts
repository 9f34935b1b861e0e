import { forShell, fullName } from '../../basics';
import type { Found } from './search.service';

/** What a search found, as commands print it. Whoever has no account of their own has no id. */
export function matchesIn({ pupils, keptOut, teachers, signUps, schools }: Found) {
  const ofPupils = pupils.flatMap((enrolments) =>
    enrolments.slice(0, 1).map((pupil) => {
      const { id, className, state, origin, login } = pupil;
      const uais = enrolments.map(({ uai }) => uai);
      return { kind: 'pupil', id, name: fullName(pupil), schools: uais, state, className, origin, login, email: null };
    }),
  );
  const ofOthers = keptOut.map((child) => {
    const { accountId: id = null, className, uai, state, origin, login } = child;
    const name = fullName(child);
    return { kind: 'pupil', id, name, schools: [uai], state, className, origin, login, email: null };
  });
  const ofTeachers = teachers.map((teacher) => {
    const { id, uais, disabledAt, email, login } = teacher;
    const state = disabledAt ? 'disabled' : 'enabled';
    return { kind: 'teacher', id, name: fullName(teacher), schools: uais, state, origin: null, login, email };
  });
  const ofSignUps = signUps.map((signUp) => {
    const { email, origin, login } = signUp;
    const uais = signUp.schools.map(({ uai }) => uai);
    return { kind: 'teacher', id: null, name: fullName(signUp), schools: uais, state: 'pending', origin, login, email };
  });
  return {
    people: [...ofPupils, ...ofOthers, ...ofTeachers, ...ofSignUps],
    schools: schools.map(({ uai, name, town }) => ({ kind: 'school', id: uai, name, town })),
  };
}

type Match = ReturnType<typeof matchesIn>['people'][number];

/** What `person export` and `person erase` must be given, to act on this very person. */
export function argumentsFor({ id, email, login, origin, name }: Match): string {
  return id ?? (email ? forShell(email) : `${forShell(login ?? '')} --origin ${origin ?? ''} --name ${forShell(name)}`);
}
