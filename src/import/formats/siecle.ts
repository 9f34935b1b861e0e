import { childrenNamed, MAX_SIECLE_ID_LENGTH, normaliseUai, tidy, type XmlElement } from '../../basics';
import { quoted, UnreadableFile, type Issue } from '../issue';
import { choiceFor } from '../rows/line-choices';
import { emptyList, type FilePupil, type ParsedList, type ReadOptions } from '../rows/parsed-list';
import { checkPupil } from '../rows/pupil-checks';
import { MAX_ROWS, tooManyPupils } from './limits';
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
  pupils: (FilePupil & { siecleId: string; leftOn: string })[];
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
  const classes = new Map<string, string>();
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
        login: '',
        ...names,
        className: '',
        siecleId: idOf(element),
        leftOn: field(element, 'DATE_SORTIE'),
      };
      if (file.pupils.push(pupil) > MAX_ROWS) throw tooManyPupils();
    },
    'DONNEES/STRUCTURES/STRUCTURES_ELEVE'(element: XmlElement) {
      const division = childrenNamed(element, 'STRUCTURE').find(
        (structure) => field(structure, 'TYPE_STRUCTURE') === 'D',
      );
      if (division && classes.set(idOf(element), field(division, 'CODE_STRUCTURE')).size > MAX_ROWS)
        throw tooManyPupils();
    },
  };
  await readRecords(chunks, handlers, checkRoot);
  for (const pupil of file.pupils) pupil.className = classes.get(pupil.siecleId) ?? '';
  return file;
}

function whyGone({ leftOn, className }: SiecleFile['pupils'][number], today: Date): string | null {
  const leftOnIso = leftOn.replace(/\b\d\b/g, '0$&').replace(/^(\d\d)[/.-](\d\d)[/.-](\d{4}).*/, '$3-$2-$1');
  if (/^\d{4}-/.test(leftOnIso) && leftOnIso < today.toISOString().slice(0, 10))
    return `sortie de l’établissement le ${leftOn}`;
  if (!className) return 'aucune classe dans SIECLE';
  return /^inactifs?$/i.test(className) ? `classe ${quoted(className)}` : null;
}

function otherYear({ year }: SiecleFile, today: Date): Issue[] {
  // Next year's export can be made from July.
  const current = today.getFullYear() - (today.getMonth() < 6 ? 1 : 0);
  if (!/^\d{4}$/.test(year) || Number(year) === current) return [];
  const message = `Cet export est celui de l’année scolaire ${year}-${Number(year) + 1}. Vérifiez que les classes sont les bonnes.`;
  return [{ line: null, code: 'OTHER_YEAR', message }];
}

export function readSieclePupils(file: SiecleFile, { kind, uai, lines }: ReadOptions, today = new Date()): ParsedList {
  if (kind === 'ent') {
    throw new UnreadableFile(
      'WRONG_FILE',
      'Un export SIECLE ne contient pas les identifiants ENT. Demandez l’export des comptes élèves à l’administrateur de l’ENT.',
    );
  }
  const list = { ...emptyList(), namesSchool: !!file.uai, hasClasses: true, warnings: otherYear(file, today) };
  if (file.uai && file.uai !== uai) return { ...list, foreign: [{ line: null, uai: file.uai.slice(0, 20) }] };

  for (const pupil of file.pupils) {
    const { line, siecleId, lastName, firstName, className } = pupil;
    const choice = choiceFor(line, lines);
    const reason = choice ? choice === 'skip' && 'ligne écartée à votre demande' : whyGone(pupil, today);
    if (reason) {
      list.skipped.push({
        line,
        code: choice ? 'LEFT_OUT' : 'LEFT_SCHOOL',
        message: `${quoted(`${lastName} ${firstName}`.trim())} : ${reason}.`,
      });
      continue;
    }
    // Some pupils have a single name, and a teacher cannot mend this file.
    const errors = checkPupil({ ...pupil, firstName: firstName || lastName }, kind);
    if (!firstName)
      list.warnings.push({ line, code: 'ASSUMED', message: `${quoted(lastName)} n’a pas de prénom dans SIECLE.` });
    if (!siecleId || siecleId.length > MAX_SIECLE_ID_LENGTH) {
      errors.push({
        line,
        code: siecleId ? 'TOO_LONG' : 'MISSING_VALUE',
        message: 'Le numéro ELEVE_ID manque ou est trop long. Refaites l’export.',
      });
    }
    list.errors.push(...errors);
    if (!errors.length) list.pupils.push({ line, login: '', lastName, firstName, className, siecleId });
  }
  return list;
}
