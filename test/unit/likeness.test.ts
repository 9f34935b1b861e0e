import { yearsDown } from '../../src/basics/class-name';
import { isAnotherChild, isNearName } from '../../src/basics/likeness';

const names = (text: string) => ({ lastName: text.split('|')[0], firstName: text.split('|')[1] });

test.each([
  ['LE GOFF|Zoe', 'Legoff|Zoé', 'same'],
  ['Dupond|Jean', 'Dupont|Jean', 'same'],
  ['Grand|Ben', 'Grand-Roy|Ben', 'same'],
  ['Roy|Léa', 'Roy|Léa Marie', 'same'],
  ['Roy|Léa', 'Léa|Roy', 'same'],
  ['Roy|Mathéo', 'Roy|Matteo', 'same'],
  ['Roy|Sara', 'Roy|Sarah', 'same'],
  ['Roy|Mohamed', 'Roy|Mohammad', 'same'],
  ['Matrin|Camlile', 'Martin|Camille', 'same'],
  ['Le|Goff Zoé', 'Le Goff|Zoé', 'same'],
  ['Roy|Léa', 'Roy|Léo', 'near'],
  ['Roy|Louis', 'Roy|Louise', 'near'],
  ['Roy|Maël', 'Roy|Gaël', 'near'],
  ['Roy|Léa', 'Roy|Hugo', 'other'],
  ['Roy|Jean-Paul', 'Roy|Jean-Pierre', 'other'],
  ['Le Goff|Zoé', 'Le Gall|Zoé', 'other'],
  ['Petit|Ana', 'Lopez|Hugo', 'other'],
  ['Nom1|Camille', 'Nom2|Camille', 'other'],
])('%s and %s: %s', (left, right, verdict) => {
  for (const [one, other] of [
    [left, right],
    [right, left],
  ].map((pair) => pair.map(names)))
    expect([isAnotherChild(one, other), isNearName(one, other)]).toEqual([verdict !== 'same', verdict !== 'other']);
});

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
