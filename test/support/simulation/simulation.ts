import { deepStrictEqual } from 'node:assert';
import { isEnrolled, mergeAccounts, mergeClasses } from '../../../src/pupils/model';
import { DAY, groupBy, Refusal } from '../../../src/basics';
import { Children, classOf, COLLEGE, LYCEE, nameOf, type Child } from './children';
import { Doors, type Teacher } from './doors';
import { MemoryStore, type Entry } from './memory-store';
import { Referee } from './referee';

const SCHOOLS = [COLLEGE, LYCEE];
const HABITS = ['one file', 'a file for each class', 'automatic admission', 'the waiting list'] as const;

/** School years at a collège and a lycée, played against the model. Whatever goes wrong is thrown. */
export class Simulation {
  readonly store = new MemoryStore();
  readonly referee = new Referee(this.store);
  readonly children: Children;
  readonly doors: Doors;
  /** How often each kind of mistake was made, and undone. */
  readonly undone = { wrongChild: 0, wrongMerge: 0, wrongFile: 0, wrongClassMerge: 0 };
  /** How often the likely answer was taken. */
  likelyAnswers = 0;

  constructor(seed: number) {
    this.children = new Children(seed);
    this.doors = new Doors(this.store, this.children, this.referee);
  }

  /** Knows the children, and says what is so. */
  readonly careful: Teacher = (child, { candidates }) =>
    candidates.find(({ id }) => this.referee.childrenOn(id).includes(child))?.id ?? 'new';

  /** Takes the likely answer without a look, and thinks only when there is none. */
  readonly hurried: Teacher = (child, verdict) => {
    const { likely } = verdict;
    if (!likely) return this.careful(child, verdict);
    this.likelyAnswers++;
    return likely === 'new' ? likely : likely.id;
  };

  /** Each school gets its pupils in a way drawn anew. Then come two terms, with a lesson for everyone in each. */
  playYear(teacher: Teacher, { errs = false, changesEnt = false } = {}): void {
    const { children, store } = this;
    if (changesEnt) children.changeEnt();
    for (const uai of children.random.helpers.shuffle(SCHOOLS)) this.startYear(uai, teacher, changesEnt);
    for (const days of [120, 245]) {
      for (const child of children.random.helpers.shuffle(children.present)) this.lesson(child, teacher);
      for (const uai of errs ? SCHOOLS : []) this.errAndUndo(uai);
      store.now += days * DAY;
      for (const uai of SCHOOLS) this.doors.purge(uai);
    }
    children.passSummer();
  }

  private startYear(uai: string, teacher: Teacher, hasNewLogins: boolean): void {
    const { children, doors, store } = this;
    const habit = children.oneOf([...HABITS]);
    store.modes.set(uai, { entSince: 1, autoAdmitOrigin: habit === 'automatic admission' ? children.origin : null });
    const says = hasNewLogins && children.sometimes(0.5) ? ({ logins: 'changed' } as const) : {};
    if (habit === 'one file') doors.importFile(children.at(uai), teacher, { ...says, isWholeSchool: true });
    if (habit !== 'a file for each class') return;
    for (const classmates of children.random.helpers.shuffle([...groupBy(children.at(uai), classOf).values()]))
      doors.importFile(classmates, teacher, says);
  }

  /** The child signs in, is admitted if they must wait, and earns a result. */
  lesson(child: Child, teacher = this.careful): { account: string; result: number } {
    let account = this.doors.signIn(child);
    // A first answer may only list the login, when it opens another school's account.
    for (let answers = 0; !account && answers < 2; answers++) {
      this.doors.admit(child, teacher);
      account = this.doors.signIn(child);
    }
    if (!account)
      throw new Error(
        `${nameOf(child)} is kept out, although a teacher has admitted them\n${this.referee.storyOf(child.login)}`,
      );
    return { account, result: this.doors.earn(child, account) };
  }

  private errAndUndo(uai: string): void {
    const { children, store } = this;
    const isPlain = (child: Child) => {
      const [account] = this.referee.enrolledUnderLoginOf(child);
      return account && !this.referee.confused.has(account);
    };
    const [first, second, third] = children.random.helpers.shuffle(children.at(uai).filter(isPlain));
    const sibling = children
      .at(uai)
      .find((child) => child !== first && child.lastName === first.lastName && isPlain(child));
    this.mergeWrongly(uai, first, sibling ?? second);
    this.admitWrongly(uai, third);

    const oneClass = children.at(uai).filter((child) => classOf(child) === classOf(first));
    this.undoAtOnce('wrongFile', () => this.doors.importFile(oneClass, this.hurried, { isWholeSchool: true }));
    this.undoAtOnce('wrongClassMerge', () =>
      store.change(uai, (school) => {
        const [gone, kept] = children.random.helpers.shuffle(school.divisions);
        mergeClasses(school, gone, kept);
      }),
    );
  }

  /** Two children's accounts are merged, and both go on working. */
  private mergeWrongly(uai: string, first: Child, second: Child): void {
    const lessons = new Map([first, second].map((child) => [child, this.lesson(child).account]));
    const own = new Map([...lessons].map(([child, account]) => [child, this.referee.resultsOn(account)]));
    let entry;
    try {
      entry = this.store.change(uai, (school) =>
        mergeAccounts(school, school.pupil(lessons.get(second)), school.pupil(lessons.get(first))),
      );
    } catch (error) {
      // The other school has that account too.
      if (error instanceof Refusal && error.kind.code === 'SHARED_ACCOUNT') return;
      throw error;
    }
    this.workThenUndo(entry, own, [second, first, second]);
    this.undone.wrongMerge++;
  }

  /** A child comes in the middle of the year, and is taken for a pupil, who is then kept out. */
  private admitWrongly(uai: string, pupil: Child): void {
    const { account } = this.lesson(pupil);
    const newcomer = this.children.addAlike(pupil);
    const own = new Map([
      [pupil, this.referee.resultsOn(account)],
      [newcomer, []],
    ]);
    // The mistake would be another one if the newcomer's login were known already.
    if (this.store.around(`${newcomer.origin}:${newcomer.login}`).where(() => true).length) return;
    this.referee.mistaken = [pupil, newcomer];
    const entry = this.doors.admit(newcomer, () => account, true);
    this.workThenUndo(entry, own, [newcomer, newcomer]);
    this.undone.wrongChild++;
    if (!isEnrolled(this.store.read(uai).pupil(account))) throw new Error(`${nameOf(pupil)} is no longer enrolled`);
  }

  /** `own` is what each child had earned before. The last to come is still at work in Labomep after the undoing. */
  private workThenUndo(entry: Entry, own: Map<Child, number[]>, comers: Child[]): void {
    const { doors, referee } = this;
    referee.mistaken = [...own.keys()];
    let shared: string;
    const workThenUndo = (mistake: Entry) => {
      for (const child of comers) {
        shared = doors.signIn(child);
        own.get(child).push(doors.earn(child, shared));
      }
      return doors.undo(mistake);
    };
    const undoing = workThenUndo(entry);
    // The teacher may think again, twice.
    if (this.children.sometimes(0.5)) workThenUndo(doors.undo(undoing));
    own.get(comers.at(-1)).push(doors.earn(comers.at(-1), shared));
    doors.settleLateResults(entry.uai, shared);
    referee.mistaken = [];

    for (const [child, results] of own) {
      const { account, result } = this.lesson(child);
      deepStrictEqual(
        referee.resultsOn(account),
        [...results, result],
        `${nameOf(child)} has not exactly their own results\n${referee.storyOf(shared)}`,
      );
    }
  }

  private undoAtOnce(kind: keyof Simulation['undone'], mistake: () => Entry): void {
    const before = this.facts();
    this.doors.undo(mistake());
    deepStrictEqual(this.facts(), before);
    this.undone[kind]++;
  }

  /** What people can see of both schools. */
  private facts() {
    const { enrolments, divisions, results } = this.store;
    const pupils = [...enrolments.values()].map(
      ({ uai, id, state, loginKey, lastName, firstName, className, aliases }) =>
        `${uai} ${id} ${state} ${loginKey} ${lastName} ${firstName} ${className} ${JSON.stringify(aliases)}`,
    );
    const classes = [...divisions].flatMap(([uai, own]) => own.map(({ id, name }) => `${uai} ${id} ${name}`));
    return {
      pupils: pupils.sort(),
      classes: classes.sort(),
      results: results.map(({ id, account }) => `${id} ${account}`),
    };
  }
}
