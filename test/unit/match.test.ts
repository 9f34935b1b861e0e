import { matchOne, RULES, type Door, type Enrolment } from '../../src/pupils/model';
import { aliasesAfter } from '../../src/pupils/model/match/known-names';
import { likenessOf } from '../../src/pupils/model/match/likeness';
import { accountForListing } from '../../src/pupils/model/match/other-schools';
import { DAY } from '../../src/basics';
import { child, draftOf, enrolled, loginOf, NOW, OTHER_UAI } from '../support/model';

const FILE: Door = { pupils: 'ent', speaker: 'school', isWholeSchool: true };
const SIGN_IN: Door = { pupils: 'ent', speaker: 'ent' };

const ruleOn = (known: Enrolment[], login: string, coming: string, door: Door) =>
  matchOne({ ...child(coming), login: loginOf(login) }, draftOf(known), door).rule;
const verdictOn = (...story: Parameters<typeof ruleOn>) => RULES[ruleOn(...story)];

/** Two names; their likeness; the verdict under the same login; the verdict under a new one, when the old has gone. */
test.each([
  ['LE GOFF|Zoe', 'Legoff|Zoé', 'same', 'same', 'doubt'],
  ['N’Diaye|Awa', 'NDIAYE|Awa', 'same', 'same', 'doubt'],
  ['Roy|Mathéo', 'Roi|Matteo', 'spelling', 'same', 'doubt'],
  ['Grand|Ben', 'Grand-Roy|Ben', 'spelling', 'same', 'doubt'],
  ['Roy|Léa', 'Roy|Léa Marie', 'spelling', 'same', 'doubt'],
  ['Roy|Léa', 'Léa|Roy', 'spelling', 'same', 'doubt'],
  ['Roy|Sara', 'Roy|Sarah', 'spelling', 'same', 'doubt'],
  ['Roy|Mohamed', 'Roy|Mohammed', 'spelling', 'same', 'doubt'],
  ['Roy|Sofia', 'Roy|Sophia', 'spelling', 'same', 'doubt'],
  ['Le|Goff Zoé', 'Le Goff|Zoé', 'spelling', 'same', 'doubt'],
  ['|Zoé', 'Le Goff|Zoé', 'spelling', 'same', 'doubt'],
  ['|', 'Le Goff|Zoé', 'unknown', 'same', 'new'],
  ['Dupond|Jean', 'Dupont|Jean', 'near-family-name', 'same', 'doubt'],
  ['Dupond|Mathéo', 'Dupont|Matteo', 'near-family-name', 'same', 'doubt'],
  ['Le Goff|Zoé', 'Le Gall|Zoé', 'other-family-name', 'same', 'new'],
  ['Nom1|Camille', 'Nom2|Camille', 'other-family-name', 'same', 'new'],
  ['Roy|Léa', 'Roy|Léo', 'near-first-name', 'doubt', 'doubt'],
  ['Roy|Louis', 'Roy|Louise', 'near-first-name', 'doubt', 'doubt'],
  ['Roy|Daniel', 'Roy|Danielle', 'near-first-name', 'doubt', 'doubt'],
  ['Roy|André', 'Roy|Andrée', 'near-first-name', 'doubt', 'doubt'],
  ['Roy|Maël', 'Roy|Gaël', 'near-first-name', 'doubt', 'doubt'],
  ['Morel|Romane', 'Morel|Roxane', 'near-first-name', 'doubt', 'doubt'],
  ['Morel|Marie', 'Morel|Marine', 'near-first-name', 'doubt', 'doubt'],
  ['Roy|Mohamed', 'Roy|Mohammad', 'near-first-name', 'doubt', 'doubt'],
  ['Roy|Jean', 'Roy|Jean-Baptiste', 'near-first-name', 'doubt', 'doubt'],
  ['Matrin|Camille', 'Martin|Camlile', 'near-first-name', 'doubt', 'doubt'],
  ['Morel|Alice', 'Morel|Achille', 'other', 'doubt', 'new'],
  ['Roy|Léa', 'Roy|Hugo', 'other', 'doubt', 'new'],
  ['Roy|Jean-Paul', 'Roy|Jean-Pierre', 'other', 'doubt', 'new'],
  ['Martin|Thomas', 'Petit|Martin', 'other', 'doubt', 'new'],
  ['|Hugo', 'Le Goff|Zoé', 'other', 'doubt', 'new'],
  ['Petit|Ana', 'Lopez|Hugo', 'other', 'doubt', 'new'],
])('%s and %s are %s: %s under one login, %s under two', (left, right, likeness, sameLogin, newLogin) => {
  for (const [known, coming] of [
    [left, right],
    [right, left],
  ]) {
    const school = [enrolled('old', known)];
    expect({
      likeness: likenessOf(child(known), child(coming)),
      byFile: verdictOn(school, 'old', coming, FILE),
      bySignIn: verdictOn(school, 'old', coming, SIGN_IN),
      newLogin: verdictOn(school, 'new', coming, FILE),
    }).toEqual({ likeness, byFile: sameLogin, bySignIn: sameLogin, newLogin });
  }
});

test.each([
  ['Roy|Léa|3e B', 'Roy|Léa|4e A', 'same'],
  ['Roy|Léa|3e B', 'Roy|Léa|5e A', 'doubt'],
  ['Roy|Léa|3e B', '||6e A', 'doubt'],
  ['Roy|Léa|6e A', 'Roy|Léa|2nde 1', 'same'],
  ['Roy|Léa|3e B', 'Roy|Léa|ULIS', 'same'],
])('under one login, %s and then %s: %s', (known, coming, verdict) => {
  const verdicts = [FILE, SIGN_IN].map((door) => verdictOn([enrolled('l.roy', known)], 'l.roy', coming, door));
  expect(verdicts).toEqual([verdict, verdict]);
});

test('a file is compared with the class that the ENT last gave, too', () => {
  const school = [enrolled('l.roy', 'Roy|Léa|1re A', { reference: child('Roy|Léa|Tle A') })];
  expect(ruleOn(school, 'l.roy', 'Roy|Léa|2nde B', FILE)).toBe('lower-class');
});

describe('under a new login, a pupil who no longer comes', () => {
  const likelyFor = (known: Enrolment[], door = SIGN_IN) =>
    matchOne({ ...child('Roy|Léa|3e B'), login: loginOf('new') }, draftOf(known), door).likely;
  const lea = (more = {}) => enrolled('old', 'Roy|Léa|3e B', { origin: 'former', ...more });

  test('is the likely answer', () => {
    expect(likelyFor([lea({ seenAt: NOW - 300 * DAY })])).toMatchObject({ id: 'old' });
  });

  test('unless a whole school year has passed with no sign of her', () => {
    expect(likelyFor([lea({ seenAt: NOW - 500 * DAY })])).toBeUndefined();
  });

  test("or the login opens another school's account", () => {
    expect(likelyFor([lea(), enrolled('new', 'Petit|Ana|2nde 1', { uai: OTHER_UAI })])).toBeUndefined();
  });
});

describe('a sign-in is compared with', () => {
  const at = (text: string, more = {}) => enrolled('login', text, more);
  const heard = { reference: child('Petit|Ana|6e A') };
  const elsewhere = { uai: OTHER_UAI };
  const listing = { state: 'unconfirmed' };
  test.each<[string, Enrolment[], string, string]>([
    ['what the ENT last sent', [at('Lopez|Hugo', heard)], 'Petit|Ana', 'same'],
    ['and not a file that overwrote it', [at('Lopez|Hugo', heard)], 'Lopez|Hugo', 'doubt'],
    ['nor a second school', [at('Petit|Ana', heard), at('Lopez|Hugo', elsewhere)], 'Lopez|Hugo', 'doubt'],
    [
      'nor a school that only lists it',
      [at('Petit|Ana'), at('Roy|Tom', { ...elsewhere, ...listing })],
      'Roy|Tom',
      'doubt',
    ],
    ["the ENT's last class", [at('Petit|Ana|3e B', heard)], 'Petit|Ana|6e A', 'same'],
    ["a teacher's word", [at('Petit|Ana', { ...heard, aliases: [child('Roy|Nina')] })], 'Roy|Nina', 'same'],
  ])('%s', (_what, enrolments, coming, verdict) => {
    expect(verdictOn(enrolments, 'login', coming, SIGN_IN)).toBe(verdict);
  });

  test('what is left of a purged leaver', () => {
    const remains = at('Roy|Tom', { ...listing, ...heard });
    expect(accountForListing(draftOf([remains]), remains, child('Roy|Tom'), [])).toBe('new');
  });
});

test("a teacher's answer holds for both names, and a spelling needs none", () => {
  const sacha = enrolled('s.roy', 'Roy|Sacha');
  expect(aliasesAfter(sacha, child('ROI|Sacha'))).toEqual([]);
  const aliases = aliasesAfter(sacha, child('Volkov|Alexandre'));
  for (const name of ['Roy|Sacha', 'Volkov|Alexandre'])
    expect(ruleOn([enrolled('s.roy', 'Volkov|Alexandre', { aliases })], 's.roy', name, FILE)).toBe('known-login');
});
