import { yearsDown } from '../../src/basics/class-name';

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
