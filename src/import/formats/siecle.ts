import { childrenNamed, normaliseUai, tidy, type PupilDetails, type XmlElement } from '../../basics';
import { UnreadableFile } from '../issue';
import { MAX_CELLS, MAX_ROWS, tooManyPupils } from './limits';
import { readRecords, type Chunks } from './xml-records';

const ASK_FOR = 'Demandez au secrétariat l’export SIECLE « Élèves sans adresse » (ElevesSansAdresses.xml).';
const OTHER_EXPORTS: Record<string, string> = {
  BEE_RESPONSABLES: 'l’export SIECLE des responsables',
  BEE_NOMENCLATURES: 'l’export SIECLE de la nomenclature',
  BEE_COMMUN: 'l’export SIECLE des données communes',
  BEE_STRUCTURES: 'l’export SIECLE des structures',
  STS_EDT: 'l’export STS des emplois du temps',
  html: 'une page web',
  Workbook: 'un classeur au format XML 2003, à enregistrer en .xlsx',
};

/** The little that is kept of a SIECLE export. */
export interface SiecleFile {
  format: 'siecle';
  uai: string;
  year: string;
  pupils: (PupilDetails & { line: number; siecleId: string; leftOn: string; groups?: string[] })[];
}

/** Direct children only: last year's class and school sit deeper, under the same names. */
const field = (element: XmlElement, name: string) => tidy(childrenNamed(element, name)[0]?.text ?? '');
const idOf = (element: XmlElement) => element.attributes.ELEVE_ID?.trim() ?? '';

function checkRoot(name: string): void {
  if (name === 'BEE_ELEVES') return;
  const what = Object.hasOwn(OTHER_EXPORTS, name) ? OTHER_EXPORTS[name] : undefined;
  throw new UnreadableFile(
    'WRONG_FILE',
    `Ce fichier est ${what ?? 'un document XML inconnu'}, et non la liste des élèves. ${ASK_FOR}`,
  );
}

export async function parseSiecle(chunks: Chunks): Promise<SiecleFile> {
  const file: SiecleFile = { format: 'siecle', uai: '', year: '', pupils: [] };
  const structures = new Map<string, { className: string; groups: Set<string> }>();
  const handlers = {
    PARAMETRES(element: XmlElement) {
      file.uai = normaliseUai(field(element, 'UAJ'));
      file.year = field(element, 'ANNEE_SCOLAIRE');
    },
    'DONNEES/ELEVES/ELEVE'(element: XmlElement, line: number) {
      const lastName = field(element, 'NOM_USAGE') || field(element, 'NOM_DE_FAMILLE');
      const names = { lastName: field(element, 'NOM') || lastName, firstName: field(element, 'PRENOM') };
      const pupil = {
        line,
        ...names,
        className: '',
        siecleId: idOf(element),
        leftOn: field(element, 'DATE_SORTIE'),
      };
      if (file.pupils.push(pupil) > MAX_ROWS) throw tooManyPupils();
    },
    'DONNEES/STRUCTURES/STRUCTURES_ELEVE'(element: XmlElement) {
      const ofType = (type: string) =>
        childrenNamed(element, 'STRUCTURE')
          .filter((structure) => field(structure, 'TYPE_STRUCTURE') === type)
          .map((structure) => field(structure, 'CODE_STRUCTURE'))
          .filter(Boolean);
      const earlier = structures.get(idOf(element));
      const className = ofType('D')[0] ?? earlier?.className ?? '';
      const groups = ofType('G').reduce((all, group) => all.add(group), earlier?.groups ?? new Set<string>());
      if (structures.set(idOf(element), { className, groups }).size > MAX_ROWS) throw tooManyPupils();
    },
  };
  await readRecords(chunks, handlers, checkRoot);
  // An export made before the groups are entered says nothing of them.
  const hasGroups = [...structures.values()].some(({ groups }) => groups.size);
  let groupCount = 0;
  for (const pupil of file.pupils) {
    const { className = '', groups = new Set<string>() } = structures.get(pupil.siecleId) ?? {};
    // Any number of pupils may bear one id.
    if ((groupCount += groups.size) > MAX_CELLS) throw tooManyPupils();
    Object.assign(pupil, { className }, hasGroups && { groups: [...groups] });
  }
  return file;
}
