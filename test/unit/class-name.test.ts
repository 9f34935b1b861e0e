import { classKey, yearsDown } from '../../src/basics/class-name';

test.each([
  ['3e B', '6e A', 3],
  ['6A', '5A', 0],
  ['Terminale 2', 'Seconde A', 2],
  ['301', 'Sixième Bleue', 3],
  ['6e', 'CM2', 1],
  ['ULIS', '6A', 0],
  ['TG1', 'CPGE 1', 0],
  ['1BTS', '2BTS', 0],
])('from %s to %s is %i years down', (from, to, years) => expect(yearsDown(from, to)).toBe(years));

/** Each line is one class, and no two lines are. */
const SPELLINGS = [
  '4e C|4eC|4 C|4C|4ème c|4EME C|4 ème C|4èmeC|Quatrième C|4-C|4°C',
  '6 Einstein|6e Einstein|6E EINSTEIN|6ème Einstein|6eEinstein|6Einstein',
  '6e Rubis|6E RUBIS|6 rubis',
  '6E|6 E|6e E|6ème E',
  '6|6ème|Sixième',
  '6e D|6D',
  '6 DE',
  '4 Renoir|4e Renoir|4Renoir',
  '4 Noir',
  '3E1|3e 1|3-1|3ème1',
  '31',
  '301',
  '1ES|1 ES|1ère ES|1re ES',
  '1S|1ère S|Première S|1reS',
  '2nde 1|2DE1|2de 1|Seconde 1',
  '2nde 11',
  'CM1 A|CM1A|cm1-a',
  '*',
  '**',
].map((line) => line.split('|'));

test('a class has one key for all its spellings, and no other class has it', () => {
  expect(SPELLINGS.map((names) => names.filter((name) => classKey(name) === classKey(names[0])))).toEqual(SPELLINGS);
  expect(new Set(SPELLINGS.map(([name]) => classKey(name))).size).toBe(SPELLINGS.length);
});
