import { Faker, fr } from '@faker-js/faker';
import { fold } from '../../../src/basics';

// The ground truth: who each child is, where they go to school, and which login their ENT gives them.

export const COLLEGE = '0350028R';
export const LYCEE = '0750654D';
const LEVELS = ['6e', '5e', '4e', '3e', '2nde', '1re', 'Tle'];
const FIRST_OF_LYCEE = LEVELS.indexOf('2nde');
const CLASS_SIZE = 8;

/** Each pair has one initial, so that one login suits both. They are also the names that twins get. */
const CLOSE_FIRST_NAMES = [
  ['Léa', 'Léo'],
  ['Romane', 'Roxane'],
  ['Marie', 'Marine'],
  ['Louis', 'Louise'],
  ['Daniel', 'Danielle'],
  ['Alice', 'Achille'],
  ['Jean', 'Jean-Baptiste'],
  ['Clément', 'Clémence'],
];
const COMMON_FIRST_NAMES = ['Lucas', 'Emma', 'Mathéo', 'Sarah', 'Gabriel', 'Inès', 'Hugo', 'Jade', 'Mohamed', 'Chloé'];
const FAMILY_NAMES = (
  'Martin,Moreau,Morel,Mercier,Michel,Roy,Robert,Richard,Rousseau,Bernard,Blanc,Bonnet,Dubois,Durand,David,Petit,' +
  'Picard,Lefèvre,Laurent,Le Goff,Garcia,Girard,Fournier,Faure,Nguyen,N’Diaye,Da Silva,Chevalier,Simon,Traoré'
).split(',');
/** How a school's file may write what the ENT writes otherwise. */
const SPELLINGS = { Mathéo: 'Matteo', Sarah: 'Sara', Mohamed: 'Mohammed', Emma: 'Emma Louise' };

export interface Child {
  lastName: string;
  firstName: string;
  /** Every family name that they have had. */
  lastNames: string[];
  origin: string;
  login: string;
  /** Past the last level once they have gone. */
  level: number;
  letter: string;
}

export const schoolOf = ({ level }: Child) => (level < FIRST_OF_LYCEE ? COLLEGE : LYCEE);
export const classOf = ({ level, letter }: Child) => `${LEVELS[level]} ${letter}`;
export const nameOf = (child: Child) => `${child.firstName} ${child.lastName} (${child.login}, ${classOf(child)})`;

export class Children {
  readonly random: Faker;
  /** Those who are at one of the two schools. */
  present: Child[] = [];
  origin = 'ent';
  /** `r.morel`, or else `romane.m`. */
  private usesInitial: boolean;
  private gone: Child[] = [];

  constructor(seed: number) {
    this.random = new Faker({ locale: fr, seed });
    this.usesInitial = this.sometimes(0.5);
    this.fillClasses();
  }

  sometimes(probability: number): boolean {
    return this.random.datatype.boolean(probability);
  }

  oneOf<Item>(items: Item[]): Item {
    return this.random.helpers.arrayElement(items);
  }

  at(uai: string): Child[] {
    return this.present.filter((child) => schoolOf(child) === uai);
  }

  /** The names that a school's file gives. */
  asListed({ lastName, firstName }: Child) {
    return {
      lastName: this.sometimes(0.3) ? fold(lastName).toUpperCase() : lastName,
      firstName: this.sometimes(0.3) ? (SPELLINGS[firstName] ?? firstName) : firstName,
    };
  }

  /** Most go up a level. Some repeat, change class, take another family name, or move away. */
  passSummer(): void {
    const movesAway = ({ level }: Child) =>
      level === LEVELS.length - 1 || this.sometimes(level === FIRST_OF_LYCEE - 1 ? 0.4 : 0.08);
    this.gone = this.present.filter(movesAway);
    this.present = this.present.filter((child) => !this.gone.includes(child));
    for (const child of this.present) {
      if (this.sometimes(0.96)) child.level++;
      if (this.sometimes(0.2)) child.letter = this.oneOf(['A', 'B']);
      if (this.sometimes(0.02)) child.lastNames.push((child.lastName = this.oneOf(FAMILY_NAMES)));
    }
    this.fillClasses();
  }

  /** Everyone gets a login of another kind, from another ENT. */
  changeEnt(): void {
    this.origin += '-next';
    this.usesInitial = !this.usesInitial;
    for (const child of this.present) child.login = '';
    for (const child of this.present) Object.assign(child, { origin: this.origin, login: this.freeLogin(child) });
  }

  /** A newcomer whom a teacher could take for this child: the same family name, and the same level. */
  addAlike({ lastName, firstName, level }: Child): Child {
    this.add(lastName, closeTo(firstName) ?? firstName, level, this.oneOf(['A', 'B']));
    return this.present.at(-1);
  }

  private fillClasses(): void {
    for (const level of LEVELS.keys()) {
      const countIn = (letter: string) =>
        this.present.filter((one) => one.level === level && one.letter === letter).length;
      for (const letter of ['A', 'B']) while (countIn(letter) < CLASS_SIZE) this.addNewcomer(level, letter);
    }
  }

  private addNewcomer(level: number, letter: string): void {
    const { lastName, firstName } = this.drawNames();
    this.add(lastName, firstName, level, letter);
    const twin = closeTo(firstName);
    if (twin && this.sometimes(0.25)) this.add(lastName, twin, level, this.oneOf(['A', 'B']));
  }

  /** Far more often than in life, a newcomer has the very names that get them the login of someone who has just gone. */
  private drawNames() {
    const firstName = this.oneOf(this.sometimes(0.5) ? COMMON_FIRST_NAMES : CLOSE_FIRST_NAMES.flat());
    if (!this.gone.length || this.sometimes(0.6)) return { firstName, lastName: this.oneOf(FAMILY_NAMES) };
    const former = this.oneOf(this.gone);
    if (this.usesInitial) return { lastName: former.lastName, firstName: closeTo(former.firstName) ?? firstName };
    const lastName = this.oneOf(FAMILY_NAMES.filter((name) => name[0] === former.lastName[0]));
    return { firstName: former.firstName, lastName };
  }

  private add(lastName: string, firstName: string, level: number, letter: string): void {
    const names = { lastName, firstName };
    this.present.push({
      ...names,
      lastNames: [lastName],
      origin: this.origin,
      login: this.freeLogin(names),
      level,
      letter,
    });
  }

  private freeLogin({ lastName, firstName }: Pick<Child, 'lastName' | 'firstName'>): string {
    const [first, last] = [firstName, lastName].map((name) => fold(name).replaceAll(' ', ''));
    const stem = this.usesInitial ? `${first[0]}.${last}` : `${first}.${last[0]}`;
    for (let rank = 1; ; rank++) {
      const login = rank === 1 ? stem : `${stem}${rank}`;
      if (!this.present.some((child) => child.login === login)) return login;
    }
  }
}

function closeTo(firstName: string): string | undefined {
  return CLOSE_FIRST_NAMES.find((pair) => pair.includes(firstName))?.find((name) => name !== firstName);
}
