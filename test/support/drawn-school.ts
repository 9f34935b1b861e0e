import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { en, Faker, fr } from '@faker-js/faker';

const LEVELS = ['6e', '5e', '4e', '3e'];
const capitalised = (name: string) =>
  name.toLowerCase().replace(/(?<=^|[ '-])\p{L}/gu, (letter) => letter.toUpperCase());

/** Names with their weights: faker's, the commonest far ahead, or INSEE's from the folder in INSEE_NAMES. */
function weighted(file: string, names: readonly string[]) {
  if (!process.env.INSEE_NAMES) return names.map((value, rank) => ({ value, weight: 1 / (rank + 30) }));
  const lines = readFileSync(join(process.env.INSEE_NAMES, file), 'utf8').trim().split('\n');
  return lines.map((line) => ({ value: capitalised(line.split(',')[0]), weight: Number(line.split(',')[1]) }));
}

/** How another secretary might write a name. */
const SPELLINGS: ((last: string, first: string) => string[])[] = [
  (last, first) => [last.toUpperCase(), first.normalize('NFD').replace(/\p{M}/gu, '')],
  (last, first) => [`${last.slice(0, -1)}${last.endsWith('t') ? 'd' : 't'}`, first],
  (last, first) => [`${last}-Riou`, first],
  (last, first) => [last, `${first} Marie`],
  (last, first) => [last, `${first}e`],
  (last, first) => [first, last],
];

/** A collège of 800, and the files that it would send. Rows are login, last name, first name and class. */
export function drawSchool(seed: number) {
  const faker = new Faker({ locale: [fr, en] });
  faker.seed(seed);
  const { last_name, first_name }: any = fr.person;
  const [lastNames, firstNames] = [
    weighted('insee-noms.csv', faker.helpers.shuffle(last_name.generic)),
    weighted('insee-prenoms.csv', faker.helpers.shuffle([...first_name.female, ...first_name.male])),
  ];
  const pupils = Array.from({ length: 1000 }, (_, rank) => ({
    rank,
    names: [lastNames, firstNames].map((names) => faker.helpers.weightedArrayElement(names)),
    /** -1 for those who come next September. */
    level: Math.floor(rank / 200) - 1,
    letters: [0, 1].map(() => faker.helpers.arrayElement([...'ABCDEFG'])),
  }));

  /** Classes are mixed again each year. With `misspelt`, one name in twenty is written otherwise. */
  return ({ year = 0, prefix = 'e', misspelt = false } = {}) =>
    pupils
      .filter(({ level }) => LEVELS[level + year])
      .map(({ rank, names: [last, first], level, letters }) => [
        `${prefix}${rank}`,
        ...(misspelt && rank % 20 === 7 ? SPELLINGS[((rank - 7) / 20) % SPELLINGS.length](last, first) : [last, first]),
        `${LEVELS[level + year]} ${letters[year]}`,
      ]);
}
