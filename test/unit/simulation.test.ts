import { newEnrolment, isEnrolled, transferAllResults, type Draft } from '../../src/pupils/model';
import { COLLEGE, LYCEE } from '../support/simulation/children';
import { Simulation } from '../support/simulation/simulation';

/** `SEEDS=200 npx jest simulation` plays more. */
const SEEDS = Array.from(
  { length: Number(process.env.SEEDS ?? 3) },
  (_, rank) => rank + Number(process.env.FIRST_SEED ?? 1),
);
const YEARS = 5;

function play(seed: number, teacher: 'careful' | 'hurried', errs: boolean): Simulation {
  const simulation = new Simulation(seed);
  for (let year = 1; year <= YEARS; year++) simulation.playYear(simulation[teacher], { errs, changesEnt: year === 4 });
  return simulation;
}

describe.each(SEEDS)('five years, with the seed %i', (seed) => {
  test('a teacher who always takes the likely answer gives no child the account of one who could be told apart', () => {
    const { likelyAnswers, doors } = play(seed, 'hurried', false);
    expect(likelyAnswers).toBeGreaterThan(0);
    expect([...doors.rules.keys()]).toEqual(expect.arrayContaining(['stranger', 'name-of-missing-pupil']));
  });

  test('a teacher who errs and then undoes leaves each child exactly their own results', () => {
    const { undone } = play(seed, 'careful', true);
    expect(Math.min(...Object.values(undone))).toBeGreaterThan(0);
  });
});

describe('a plan that breaks an invariant', () => {
  const withResults = (school: Draft) =>
    school.pupils.filter((pupil) => isEnrolled(pupil) && school.accountsWithResults.has(pupil.id));

  /** Returns what makes the faulty change, at a lycée that has a pupil whom the collège still has too. */
  function breaking(plan: (school: Draft) => void, isGuarded: boolean) {
    const simulation = new Simulation(1);
    const { children, store } = simulation;
    for (const child of children.at(COLLEGE)) simulation.lesson(child);
    children.passSummer();
    store.modes.set(LYCEE, { entSince: 1, autoAdmitOrigin: children.origin });
    for (const child of children.at(LYCEE)) simulation.lesson(child);
    store.isGuarded = isGuarded;
    return () => store.change(LYCEE, plan);
  }

  describe.each<[string, (school: Draft) => void, RegExp, RegExp]>([
    [
      'opens a second account for a login',
      (school) => {
        const [pupil] = withResults(school);
        school.set(newEnrolment(LYCEE, school.openAccount(), 'enrolled', pupil, { at: school.now, listed: true }));
      },
      /opens two accounts/,
      /LOGIN_TAKEN/,
    ],
    [
      'moves results to an account that no school has',
      (school) => {
        const pupil = withResults(school).find(({ id }) => school.ofAccount(id).length === 1);
        transferAllResults(school, pupil.id, school.openAccount().id);
      },
      /that nobody can reach/,
      /UNSAFE_CHANGE/,
    ],
    [
      "takes results off another school's account",
      (school) => {
        const shared = withResults(school).find(({ id }) => school.ofAccount(id).length > 1);
        transferAllResults(school, shared.id, withResults(school).find((other) => other !== shared).id);
      },
      /taken from the school where it was earned/,
      /SHARED_RESULTS/,
    ],
    [
      'removes a class that has pupils',
      (school) => school.changeDivision(school.divisions[0], null),
      /a class that Labomep does not have/,
      /UNSAFE_CHANGE/,
    ],
  ])('%s', (_what, plan, harm, code) => {
    test('is caught by the simulation, when nothing guards the store', () => {
      expect(breaking(plan, false)).toThrow(harm);
    });

    test('is refused by the guard', () => {
      const kind = expect.objectContaining({ code: expect.stringMatching(code) });
      expect(breaking(plan, true)).toThrow(expect.objectContaining({ kind }));
    });
  });
});
