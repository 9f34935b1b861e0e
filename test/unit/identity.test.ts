import { likenessOf } from '../../src/basics/identity/likeness';
import { NameIndex } from '../../src/basics/identity/name-index';
import { aliasesAfter, judgeListing, judgeSignIn } from '../../src/basics/identity/policy';

function child(text: string) {
  const [lastName, firstName, className = ''] = text.split('|');
  return { lastName, firstName, className };
}
const enrolled = (text: string, more = {}): any => ({
  ...child(text),
  state: 'enrolled',
  aliases: [],
  reference: null,
  ...more,
});

/** Two names; their likeness; the verdict under the same login; the verdict under a new one. */
test.each([
  ['LE GOFF|Zoe', 'Legoff|Zoé', 'same', 'same', 'doubt'],
  ['N’Diaye|Awa', 'NDIAYE|Awa', 'same', 'same', 'doubt'],
  ['Dupond|Jean', 'Dupont|Jean', 'spelling', 'same', 'doubt'],
  ['Dupond|Mathéo', 'Dupont|Matteo', 'spelling', 'same', 'doubt'],
  ['Grand|Ben', 'Grand-Roy|Ben', 'spelling', 'same', 'doubt'],
  ['Roy|Léa', 'Roy|Léa Marie', 'spelling', 'same', 'doubt'],
  ['Roy|Léa', 'Léa|Roy', 'spelling', 'same', 'doubt'],
  ['Roy|Sara', 'Roy|Sarah', 'spelling', 'same', 'doubt'],
  ['Roy|Mohamed', 'Roy|Mohammad', 'spelling', 'same', 'doubt'],
  ['Matrin|Camille', 'Martin|Camlile', 'spelling', 'same', 'doubt'],
  ['Le|Goff Zoé', 'Le Goff|Zoé', 'spelling', 'same', 'doubt'],
  ['|Zoé', 'Le Goff|Zoé', 'spelling', 'same', 'doubt'],
  ['|', 'Le Goff|Zoé', 'unknown', 'same', 'new'],
  ['Le Goff|Zoé', 'Le Gall|Zoé', 'family', 'same', 'new'],
  ['Nom1|Camille', 'Nom2|Camille', 'family', 'same', 'new'],
  ['Roy|Léa', 'Roy|Léo', 'lookalike', 'doubt', 'doubt'],
  ['Roy|Louis', 'Roy|Louise', 'lookalike', 'doubt', 'doubt'],
  ['Roy|Maël', 'Roy|Gaël', 'lookalike', 'doubt', 'doubt'],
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
    const [pupil, claim] = [enrolled(known), child(coming)];
    expect({
      likeness: likenessOf(pupil, claim),
      byFile: judgeListing(pupil, claim).verdict,
      bySignIn: judgeSignIn([pupil], claim).verdict,
      newLogin: new NameIndex([pupil]).doubtsAbout(claim).length ? 'doubt' : 'new',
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
  expect([judgeListing(enrolled(known), child(coming)), judgeSignIn([enrolled(known)], child(coming))]).toMatchObject([
    { verdict },
    { verdict },
  ]);
});

describe('a sign-in is compared with', () => {
  const heard = { reference: child('Petit|Ana|6e A') };
  const unconfirmed = { state: 'unconfirmed' };
  test.each<[string, any[], string, string]>([
    ['what the ENT last sent', [enrolled('Lopez|Hugo', heard)], 'Petit|Ana', 'same'],
    ['and not a file that overwrote it', [enrolled('Lopez|Hugo', heard)], 'Lopez|Hugo', 'doubt'],
    ['nor a second school', [enrolled('Petit|Ana', heard), enrolled('Lopez|Hugo')], 'Lopez|Hugo', 'doubt'],
    ['nor a school that only lists it', [enrolled('Petit|Ana'), enrolled('Roy|Tom', unconfirmed)], 'Roy|Tom', 'doubt'],
    ["the ENT's last class", [enrolled('Petit|Ana|3e B', heard)], 'Petit|Ana|6e A', 'same'],
    ["a teacher's word", [enrolled('Petit|Ana', { ...heard, aliases: [child('Roy|Nina')] })], 'Roy|Nina', 'same'],
    ['what is left of a purged leaver', [enrolled('Roy|Tom', { ...unconfirmed, ...heard })], 'Roy|Tom', 'doubt'],
  ])('%s', (_what, enrolments, coming, verdict) => {
    expect(judgeSignIn(enrolments, child(coming)).verdict).toBe(verdict);
  });
});

test("a teacher's answer holds for both names, and a spelling needs none", () => {
  const sacha = enrolled('Roy|Sacha');
  expect(aliasesAfter(sacha, child('ROI|Sacha'))).toEqual([]);
  const aliases = aliasesAfter(sacha, child('Volkov|Alexandre'));
  for (const name of ['Roy|Sacha', 'Volkov|Alexandre'])
    expect(judgeListing(enrolled('Volkov|Alexandre', { aliases }), child(name)).rule).toBe('known-login');
});
