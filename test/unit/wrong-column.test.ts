import { wrongColumnHint } from '../../src/school-pages/waiting/wrong-column';

const UUID = '0b6f3c52-91d4-4a7e-8c15-2f9e7d3a6b40';
const person = (login: string, lastName = 'Nouveau') => ({ login, lastName, firstName: 'Léa' });
const imported = (signedIn: number) =>
  ['Roy', 'Gay', 'Faure'].map((name, index) => ({
    ...person(`lea.${name.toLowerCase()}`, name),
    firstSignInAt: index < signedIn ? 1 : null,
  }));

test.each([
  ['another kind of login', [person(UUID)], imported(0), { sent: UUID, imported: 'lea.roy' }],
  [
    'the name of a pupil who never got in',
    [person('lfaure', 'FAURE')],
    imported(2),
    { sent: 'lfaure', imported: 'lea.faure' },
  ],
  ['a newcomer', [person('lea.nouveau')], imported(0), null],
  ['one odd login among newcomers', [person(UUID), person('tom.ly'), person('eva.ly')], imported(0), null],
  ['an odd login where most pupils get in', [person('4417')], imported(2), null],
  ['nobody waiting', [], imported(0), null],
  ['nobody imported', [person(UUID)], [], null],
])('%s', (_name, waiting, pupils, hint) => {
  expect(wrongColumnHint(waiting, pupils)).toEqual(hint);
});
