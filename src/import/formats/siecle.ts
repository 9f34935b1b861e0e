import { childrenNamed, normaliseUai, tidy, type PupilDetails, type XmlElement } from '../../basics';
import { UnreadableFile } from '../issue';
import { MAX_CELLS, MAX_ROWS, tooManyPupils } from './limits';
import { readRecords, type Chunks } from './xml-records';

const ADVICE = 'Demandez au secrétariat l’export SIECLE « Élèves sans adresse » (ElevesSansAdresses.xml).';
/** The XML files that people send by mistake, by the name of their root element. */
const OTHER_EXPORTS: Record<string, string> = {
  BEE_RESPONSABLES: 'l’export SIECLE des responsables',
  BEE_NOMENCLATURES: 'l’export SIECLE de la nomenclature',
  BEE_COMMUN: 'l’export SIECLE des données communes',
  BEE_STRUCTURES: 'l’export SIECLE des structures',
  STS_EDT: 'l’export STS des emplois du temps',
  html: 'une page web',
  Workbook: 'un classeur au format XML 2003, à enregistrer en .xlsx',
};

export interface SieclePupil extends PupilDetails {
  line: number;
  siecleId: string;
  leftOn: string;
  groups?: string[];
}

/** What is kept of a SIECLE export. */
export interface SiecleFile {
  format: 'siecle';
  uai: string;
  year: string;
  pupils: SieclePupil[];
}

/** A pupil's class and groups. SIECLE calls them structures, and lists them apart from the pupils. */
interface Divisions {
  className: string;
  groups: Set<string>;
}

const STRUCTURE_TYPES = { class: 'D', group: 'G' };

/** Only direct children count, because last year's class and school sit deeper under the same names. */
const childText = (element: XmlElement, name: string) => tidy(childrenNamed(element, name)[0]?.text ?? '');
const siecleIdOf = (element: XmlElement) => element.attributes.ELEVE_ID?.trim() ?? '';

function checkRoot(name: string): void {
  if (name === 'BEE_ELEVES') return;
  const what = Object.hasOwn(OTHER_EXPORTS, name) ? OTHER_EXPORTS[name] : undefined;
  throw new UnreadableFile(
    'WRONG_FILE',
    `Ce fichier est ${what ?? 'un document XML inconnu'}, et non la liste des élèves. ${ADVICE}`,
  );
}

function pupilIn(element: XmlElement, line: number): SieclePupil {
  return {
    line,
    lastName: childText(element, 'NOM') || childText(element, 'NOM_USAGE') || childText(element, 'NOM_DE_FAMILLE'),
    firstName: childText(element, 'PRENOM'),
    className: '',
    siecleId: siecleIdOf(element),
    leftOn: childText(element, 'DATE_SORTIE'),
  };
}

function structureNames(element: XmlElement, type: string): string[] {
  return childrenNamed(element, 'STRUCTURE')
    .filter((structure) => childText(structure, 'TYPE_STRUCTURE') === type)
    .map((structure) => childText(structure, 'CODE_STRUCTURE'))
    .filter(Boolean);
}

/** A pupil may have several of these elements. The last class wins, and the groups add up. */
function addDivisions(element: XmlElement, divisionsById: Map<string, Divisions>): void {
  const id = siecleIdOf(element);
  const divisions = divisionsById.get(id) ?? { className: '', groups: new Set() };
  const [className] = structureNames(element, STRUCTURE_TYPES.class);
  if (className) divisions.className = className;
  for (const group of structureNames(element, STRUCTURE_TYPES.group)) {
    divisions.groups.add(group);
  }
  divisionsById.set(id, divisions);
  if (divisionsById.size > MAX_ROWS) throw tooManyPupils();
}

function assignDivisions(pupils: SieclePupil[], divisionsById: Map<string, Divisions>): void {
  // An export made before the school has entered its groups says nothing of them.
  const hasGroups = [...divisionsById.values()].some(({ groups }) => groups.size);
  let groupCount = 0;
  for (const pupil of pupils) {
    const divisions = divisionsById.get(pupil.siecleId);
    // Groups are copied for each pupil who has the id, so a small file could otherwise fill the memory.
    groupCount += divisions?.groups.size ?? 0;
    if (groupCount > MAX_CELLS) throw tooManyPupils();
    pupil.className = divisions?.className ?? '';
    if (hasGroups) pupil.groups = [...(divisions?.groups ?? [])];
  }
}

export async function parseSiecle(chunks: Chunks): Promise<SiecleFile> {
  const file: SiecleFile = { format: 'siecle', uai: '', year: '', pupils: [] };
  const divisionsById = new Map<string, Divisions>();
  const handlers = {
    PARAMETRES(element: XmlElement) {
      file.uai = normaliseUai(childText(element, 'UAJ'));
      file.year = childText(element, 'ANNEE_SCOLAIRE');
    },
    'DONNEES/ELEVES/ELEVE'(element: XmlElement, line: number) {
      // A person skips or corrects a pupil by their line, so each has their own, even in a file with no line breaks.
      const previousLine = file.pupils.at(-1)?.line ?? 0;
      file.pupils.push(pupilIn(element, Math.max(line, previousLine + 1)));
      if (file.pupils.length > MAX_ROWS) throw tooManyPupils();
    },
    'DONNEES/STRUCTURES/STRUCTURES_ELEVE'(element: XmlElement) {
      addDivisions(element, divisionsById);
    },
  };
  await readRecords(chunks, handlers, checkRoot);
  assignDivisions(file.pupils, divisionsById);
  return file;
}
