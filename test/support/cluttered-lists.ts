import { utils, write } from '@e965/xlsx';
import fc from 'fast-check';
import { schoolYearStart } from '../../src/basics';
import { AWKWARD_FIRST_NAMES, AWKWARD_LAST_NAMES, FIRST_NAMES, LAST_NAMES, realNames } from './real-names';

const CLASS_SETS = [
  ['6A', '6B'],
  ['5e 1', '5e 2'],
  ['4ème C', '4ème D'],
  ['301', '302'],
  ['2nde 4', '2nde 5'],
  ['3E1', '3E2'],
];
const PARENTS = ['Sophie', 'Marc', 'Nathalie', 'Karim', 'Claire'];
const YEAR = new Date(schoolYearStart()).getUTCFullYear();

interface Pupil {
  login: string;
  lastName: string;
  firstName: string;
  className: string;
  rank: number;
}
type Column = [heading: string, cell: (pupil: Pupil) => string];

const one = <T>(...values: T[]) => fc.constantFrom(...values);
const sometimes = <T>(...values: T[]) => fc.oneof({ weight: 2, arbitrary: fc.constant(null) }, one(...values));
const parent = ({ rank }: Pupil) => PARENTS[rank % PARENTS.length] ?? '';

const EXTRA_COLUMNS: Column[] = [
  ['Nom du responsable', ({ rank }) => LAST_NAMES[(rank * 5) % LAST_NAMES.length]?.toUpperCase() ?? ''],
  ['Prénom resp. 1', parent],
  ['Parent', (pupil) => `${pupil.lastName.toUpperCase()} ${parent(pupil)}`],
  ['Classe année précédente', ({ rank }) => `CM2 ${'AB'[rank % 2]}`],
  [`Classe ${YEAR - 1}-${YEAR}`, ({ rank }) => `6e ${1 + (rank % 3)}`],
  ['INE', ({ rank }) => `${120045600 + rank}AB`],
  ['Mot de passe', ({ rank }) => `Xq${rank}!vz${(rank * 37) % 100}`],
  ['Né(e) le', ({ rank }) => `${10 + rank}/03/${YEAR - 12}`],
  ['Sexe', ({ rank }) => 'FM'[rank % 2] ?? ''],
  ['Régime', ({ rank }) => ['DP', 'Externe'][rank % 2] ?? ''],
  ['DS 1', ({ rank }) => `${8 + (rank % 11)},5`],
  ['Professeur principal', () => 'Mme Roux'],
];

const recipes = fc.record({
  kind: one('classic' as const, 'classic' as const, 'ent' as const),
  lastNames: fc.uniqueArray(realNames(LAST_NAMES, AWKWARD_LAST_NAMES, 20), { minLength: 6, maxLength: 18 }),
  firstNames: fc.array(realNames(FIRST_NAMES, AWKWARD_FIRST_NAMES, 20), { minLength: 18, maxLength: 18 }),
  classes: one(...CLASS_SETS),
  classIn: one('column', 'column', 'headings', 'sheets', 'nowhere'),
  namesIn: one('two', 'two', 'two, first name first', 'one', 'one, first name first'),
  inCapitals: one(true, true, false),
  isHeaded: one(true, true, true, false),
  qualifier: one('', '', ' de l’élève', ' élève'),
  extras: fc.shuffledSubarray(EXTRA_COLUMNS, { maxLength: 3 }),
  extrasLead: fc.boolean(),
  numbering: sometimes('column', '#. ', '- ', '• '),
  note: sometimes(' (PAP)', ' *', ' - déléguée'),
  title: sometimes('Collège des Essais', 'Liste des élèves', `Année scolaire ${YEAR}-${YEAR + 1}`, 'Sortie au musée'),
  footer: sometimes(
    'Effectif 28',
    'Total : 28 élèves',
    'Moyenne de la classe',
    'Édité le 02/09',
    'Page 1/1',
    '12 filles, 16 garçons',
  ),
  intruder: sometimes('adult', 'leaver', 'repeat'),
  format: one(';', ';', ',', '\t', 'xlsx', 'xls', 'ods'),
});
type Recipe = typeof recipes extends fc.Arbitrary<infer Value> ? Value : never;

function pupilsIn({ lastNames, firstNames, classes, inCapitals, classIn }: Recipe): Pupil[] {
  return lastNames.map((lastName, rank) => ({
    login: `e.${rank}${lastName.toLowerCase().replace(/[^a-z]/g, '')}`,
    lastName: inCapitals ? lastName.toUpperCase() : lastName,
    firstName: firstNames[rank] ?? '',
    className: classIn === 'nowhere' ? '' : (classes[Number(rank >= lastNames.length / 2)] ?? ''),
    rank,
  }));
}

function columnsIn(recipe: Recipe): Column[] {
  const { qualifier, numbering, kind } = recipe;
  const mark = ({ rank }: Pupil) =>
    kind === 'ent' || numbering === 'column' ? '' : (numbering ?? '').replace('#', String(rank + 1));
  const note = ({ rank }: Pupil) => (rank === 2 ? (recipe.note ?? '') : '');
  const parts: Column[] = [
    ['Nom', ({ lastName }) => lastName],
    ['Prénom', ({ firstName }) => firstName],
  ];
  const [[leftHeading, left], [rightHeading, right]] = (recipe.namesIn.includes(',') ? parts.reverse() : parts) as [
    Column,
    Column,
  ];
  const names: Column[] = recipe.namesIn.startsWith('two')
    ? [
        [leftHeading + qualifier, (pupil) => mark(pupil) + left(pupil)],
        [rightHeading + qualifier, (pupil) => right(pupil) + note(pupil)],
      ]
    : [
        [
          qualifier ? 'Élève' : `${leftHeading} ${rightHeading}`,
          (pupil) => `${mark(pupil)}${left(pupil)} ${right(pupil)}${note(pupil)}`,
        ],
      ];
  const own: Column[] = [
    ...(kind === 'ent' ? [['Identifiant ENT', ({ login }) => login] as Column] : []),
    ...names,
    ...(recipe.classIn === 'column' ? [['Classe', ({ className }) => className] as Column] : []),
  ];
  // With no heading, nobody could tell last year's class from this year's, or a parent from a pupil.
  const extras = recipe.extras.filter(([heading]) => recipe.isHeaded || !/Classe|resp|Parent/.test(heading));
  return [
    ...(numbering === 'column' ? [['N°', ({ rank }) => String(rank + 1)] as Column] : []),
    ...(recipe.extrasLead && recipe.isHeaded ? [...extras, ...own] : [...own, ...extras]),
  ];
}

function sheetOf(pupils: Pupil[], recipe: Recipe): string[][] {
  const columns = columnsIn(recipe);
  const isIdentified = recipe.kind === 'ent' || columns.some(([heading]) => heading === 'INE');
  const rows = pupils.flatMap((pupil, index) => {
    const cellsOf = (someone: Pupil) => columns.map(([, cell]) => cell(someone));
    const other = { ...pupil, login: `x.${pupil.rank}`, rank: 19 };
    const intruder = {
      adult: { ...other, lastName: 'ROUX', firstName: 'Annie (professeure)' },
      leaver: { ...other, lastName: 'ROUX', firstName: 'Tom (parti)' },
      repeat: isIdentified && pupil,
    };
    const isLastInCell = !recipe.namesIn.includes('one,');
    const follower = index === 1 && recipe.intruder && isLastInCell && intruder[recipe.intruder];
    const opensClass = recipe.classIn === 'headings' && pupil.className !== pupils[index - 1]?.className;
    return [
      ...(opensClass ? [[`Classe ${pupil.className}`]] : []),
      cellsOf(pupil),
      ...(follower ? [cellsOf(follower)] : []),
    ];
  });
  return [
    ...(recipe.title ? [[recipe.title], []] : []),
    ...(recipe.isHeaded ? [columns.map(([heading]) => heading)] : []),
    ...rows,
    ...(recipe.footer ? [[], [recipe.footer]] : []),
  ];
}

function saved(pupils: Pupil[], recipe: Recipe): string | Buffer {
  const format = recipe.classIn === 'sheets' && recipe.format.length === 1 ? 'xlsx' : recipe.format;
  if (format.length === 1)
    return sheetOf(pupils, recipe)
      .map((cells) => cells.map((cell) => (cell.includes(format) ? `"${cell}"` : cell)).join(format))
      .join('\r\n');
  const book = utils.book_new();
  for (const name of recipe.classIn === 'sheets' ? recipe.classes : ['Feuille1']) {
    const own = pupils.filter(({ className }) => recipe.classIn !== 'sheets' || className === name);
    utils.book_append_sheet(book, utils.aoa_to_sheet(sheetOf(own, recipe)), name);
  }
  return write(book, { type: 'buffer', bookType: format as 'xlsx' }) as Buffer;
}

/** A known list of pupils, cluttered as teachers keep theirs. */
export const clutteredLists = recipes.map((recipe) => {
  const pupils = pupilsIn(recipe);
  return {
    kind: recipe.kind,
    file: saved(pupils, recipe),
    shown: sheetOf(pupils, recipe).map((cells) => cells.join(';')),
    pupils: pupils.map(({ login, lastName, firstName, className }) =>
      [...(recipe.kind === 'ent' ? [login] : []), lastName, firstName, className].join('|'),
    ),
  };
});
