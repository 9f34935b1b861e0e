import { fold } from '../../basics';

// The words that the reader knows. Each list is part of a regular expression, and is matched against folded text:
// lower case, with no accents or punctuation.

export const PUPILS = 'eleves?|apprenante?s?|etudiante?s?|student|pupil';
/** These mean a pupil in a heading, but not as a profile: a status of `inscrit` does not make the others adults. */
export const ATTENDEES = 'enfants?|participante?s?|stagiaires?|candidate?s?|inscrite?s?';
export const RELATIVES = '(beau |belle |grand )?(pere|mere)|tut(eur|rice)s?|frere|soeur';
export const ADULTS =
  'prof(esseure?)?s?|enseignante?s?|pp|cpe|aesh|avs|aed|documentaliste|administrat\\w+|vie scolaire|' +
  'formateur|gestionnaire|assistante?|surveillante?|proviseure?|accompagnat\\w+|medecin|adulte|' +
  'parents?|resp(onsables?)?|teacher|relative|guest|manager';
/** These mean an adult only in a profile column. The short ones are the codes that directories use. */
const ADULT_PROFILES = 'personnels?|direction|principale?|invitee?|national|ens|tut|dir|doc|evs|eta|aca|col';
const SCHOOLS = 'college|lycee|ecole|academie|etablissement';
/** What teachers write beside a pupil's name. */
const NOTES = 'pap|pai|pps|ppre|aesh|ulis|deleguee?s?|redoublante?|absente?s?';
const LEFT = 'sortie?s?|radiee?s?|partie?s?|inacti(f|ve)s?|demissionnaire|a quitte.*|a demenage|anciens? eleves?';
/** How titles and totals begin. Many of these are last names too, so none is proof by itself. */
const REMARKS =
  '(sous )?tota(l|ux)|effectifs?|moy(ennes?)?|mediane|ecart type|coef(f|ficients?)?|bareme|nombre|nb|min(imum)?|max(imum)?|' +
  'dont|filles?|garcons?|presents?|lignes?|notes?|signature|remarques?|observations?|legende|attention|liste|page|date|' +
  'fin|source|export\\w*|edite|edition|imprime|genere|mise? a jour|fait (a|le)|annee|trimestre|semestre|rentree|' +
  'classes?|groupe|salle|sortie|devoir|controle|maths?|mathematiques';

/** A text of this length is a sentence, and not a role. */
const ROLE_LENGTH_LIMIT = 60;

function matcher(pattern: string): (text: string) => boolean {
  const expression = new RegExp(pattern);
  return (text) => text !== '' && expression.test(fold(text));
}

/** `parent d’élève` does not count. */
const mentionsPupil = matcher(`\\b(national 1|elv)\\b|(?<!\\b(d|de l) )\\b(${PUPILS})\\b`);
const mentionsAdult = matcher(`\\b(${ADULTS}|${ADULT_PROFILES})\\b`);
const mentionsParent = matcher(`parent|responsable`);
const isAdultWord = matcher(`^(${ADULTS})( principale?| d(e|es|u)? .*)?$`);

export const isRelative = matcher(`^(${RELATIVES})$`);
export const isNoteWord = matcher(`^(${NOTES})$`);
export const isPupilProfile = (text: string) => mentionsPupil(text) && !mentionsParent(text);
/** Whether the text says what someone is, such as `Élève` or `Enseignant`. */
export const isRole = (text: string) => text.length < ROLE_LENGTH_LIMIT && (mentionsPupil(text) || mentionsAdult(text));
/** `AESH` does not count: beside a name, it says that the pupil has such an assistant. */
export const saysAdult = (text: string) => isAdultWord(text) && !isNoteWord(text);
export const saysLeft = matcher(`^(eleves? )?(${LEFT})( (le|en|depuis) .*)?$`);
export const startsWithSchoolWord = matcher(`^(${SCHOOLS}) `);
export const startsLikeRemark = matcher(
  `^(\\d+ |ma |mes |notre |nos |les )?(${REMARKS}|${SCHOOLS}|${PUPILS}|${ATTENDEES}|${ADULTS}|${NOTES})\\b`,
);

/** A civility is a form of address, such as `M.` or `Madame`. */
export const isCivility = matcher('^(m|mr|mme|mlle|monsieur|madame|m et mme)$');
/** The text is not folded here, because `M BAYE` and `Monsieur` are last names. */
export const startsWithCivility = (text: string) => /^(MM?\.|Mr\.?|Mme\.?|MME|Mlle)( |$)/.test(text);
