import { fold } from '../../basics';

// The words that the reader knows, each list once, as alternatives for a pattern on folded text.

export const PUPILS = 'eleves?|apprenante?s?|etudiante?s?|student|pupil';
/** In a heading only: as a status, `inscrit` does not make the others adults. */
export const ATTENDEES = 'enfants?|participante?s?|stagiaires?|candidate?s?|inscrite?s?';
export const RELATIVES = '(beau |belle |grand )?(pere|mere)|tut(eur|rice)s?|frere|soeur';
export const ADULTS =
  'prof(esseure?)?s?|enseignante?s?|pp|cpe|aesh|avs|aed|documentaliste|administrat\\w+|vie scolaire|' +
  'formateur|gestionnaire|assistante?|surveillante?|proviseure?|accompagnat\\w+|medecin|adulte|' +
  'parents?|resp(onsables?)?|teacher|relative|guest|manager';
/** What names an adult only as a profile, directories' codes included. */
const PROFILES = 'personnels?|direction|principale?|invitee?|national|ens|tut|dir|doc|evs|eta|aca|col';
const SCHOOLS = 'college|lycee|ecole|academie|etablissement';
/** What teachers write beside a pupil's name. */
const NOTES = 'pap|pai|pps|ppre|aesh|ulis|deleguee?s?|redoublante?|absente?s?';
const LEFT = 'sortie?s?|radiee?s?|partie?s?|inacti(f|ve)s?|demissionnaire|a quitte.*|a demenage|anciens? eleves?';
/** How titles and totals begin. Many are surnames too, so none is a sign by itself. */
const REMARKS =
  '(sous )?tota(l|ux)|effectifs?|moy(ennes?)?|mediane|ecart type|coef(f|ficients?)?|bareme|nombre|nb|min(imum)?|max(imum)?|' +
  'dont|filles?|garcons?|presents?|lignes?|notes?|signature|remarques?|observations?|legende|attention|liste|page|date|' +
  'fin|source|export\\w*|edite|edition|imprime|genere|mise? a jour|fait (a|le)|annee|trimestre|semestre|rentree|' +
  'classes?|groupe|salle|sortie|devoir|controle|maths?|mathematiques';

function matcher(pattern: string): (text: string) => boolean {
  const expression = new RegExp(pattern);
  return (text) => !!text && expression.test(fold(text));
}

const namesPupil = matcher(`\\b(national 1|elv)\\b|(?<!\\b(d|de l) )\\b(${PUPILS})\\b`);
const namesAdult = matcher(`\\b(${ADULTS}|${PROFILES})\\b`);
const namesParent = matcher(`parent|responsable`);
const isAdultWord = matcher(`^(${ADULTS})( principale?| d(e|es|u)? .*)?$`);

export const isRelative = matcher(`^(${RELATIVES})$`);
export const isNoteWord = matcher(`^(${NOTES})$`);
export const isPupilProfile = (text: string) => namesPupil(text) && !namesParent(text);
export const isRole = (text: string) => text.length < 60 && (namesPupil(text) || namesAdult(text));
/** Beside a name, `AESH` says that the pupil has one. */
export const saysAdult = (text: string) => isAdultWord(text) && !isNoteWord(text);
export const saysLeft = matcher(`^(eleves? )?(${LEFT})( (le|en|depuis) .*)?$`);
export const opensWithSchool = matcher(`^(${SCHOOLS}) `);
export const opensRemark = matcher(
  `^(\\d+ |ma |mes |notre |nos |les )?(${REMARKS}|${SCHOOLS}|${PUPILS}|${ATTENDEES}|${ADULTS}|${NOTES})\\b`,
);

export const isCivility = matcher('^(m|mr|mme|mlle|monsieur|madame|m et mme)$');
/** As written, since `M BAYE` and `Monsieur` are surnames. */
export const hasCivility = (text: string) => /^(MM?\.|Mr\.?|Mme\.?|MME|Mlle)( |$)/.test(text);
