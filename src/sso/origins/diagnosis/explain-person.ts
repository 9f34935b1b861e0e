import { attributeFlag } from '../origin-options';
import type { OriginSettings, ProfileField } from '../origin-settings';
import { uaisIn, type PersonWithProfile } from '../person';

interface Explanation {
  label: string;
  value?: string;
  /** When something is missing: what follows from it, and the options of `origin set` that would mend it. */
  gap?: { effect: string; options: string[]; alreadySet?: boolean };
}

/** An option of `origin set`, and the origin's present value for it. */
type Remedy = [option: string, present: unknown];

function gapOf(effect: string, ...remedies: Remedy[]): Explanation['gap'] {
  const options = remedies.flatMap(([option, present]) => (present ? [] : option));
  return { effect, options, alreadySet: options.length < remedies.length };
}

const ROLES = { pupil: 'élève', teacher: 'professeur', other: 'ni élève ni professeur' };

function explainRole({ role, profile }: PersonWithProfile, settings: OriginSettings): Explanation {
  const explanation = { label: 'Rôle', value: role ? ROLES[role] : undefined };
  const attribute: Remedy = [`${attributeFlag('role')} ATTRIBUT`, settings.roleAttribute];
  const patterns: Remedy[] = [
    ['--teacher-pattern MOTIF', settings.teacherPattern],
    ['--pupil-pattern MOTIF', settings.pupilPattern],
  ];
  if (!role) {
    const effect = 'Sans rôle, les comptes connus entrent, et les autres arrivent sur la page d’attente.';
    return { ...explanation, gap: gapOf(effect, attribute, ...patterns) };
  }
  if (role !== 'other') return explanation;
  const values: Remedy[] = [
    ['--teacher-values VALEURS', settings.teacherValues],
    ['--pupil-values VALEURS', settings.pupilValues],
  ];
  const remedies = [...(profile.role.length ? values : patterns), attribute];
  return { ...explanation, gap: gapOf('Cette personne serait refusée, ce qui est voulu pour un parent.', ...remedies) };
}

function explainSchools({ person, profile }: PersonWithProfile, settings: OriginSettings): Explanation {
  const label = 'Établissements';
  if (person.uais.length) return { label, value: person.uais.join(', ') };
  const effect = 'Les élèves en attente ne seront pas signalés, et un professeur devra être approuvé par un collègue.';
  const ignored = uaisIn(profile.school).join(', ');
  if (ignored)
    return { label, gap: gapOf(`Hors des établissements confiés à cet ENT (--schools) : ${ignored}. ${effect}`) };
  const holder = [...profile.attributes].find(
    ([name, values]) => /^[\w.:-]+$/.test(name) && uaisIn(values).length,
  )?.[0];
  return {
    label,
    gap: gapOf(effect, [`${attributeFlag('school')} ${holder ?? 'ATTRIBUT'}`, !holder && settings.schoolAttribute]),
  };
}

/** How each part of an ENT's answer was understood, in French. */
export function explainPerson(answer: PersonWithProfile, settings: OriginSettings): Explanation[] {
  const { person } = answer;
  const explain = (field: ProfileField, label: string, value: string | undefined, effect: string): Explanation =>
    value
      ? { label, value }
      : { label, gap: gapOf(effect, [`${attributeFlag(field)} ATTRIBUT`, settings[`${field}Attribute`]]) };
  const toType = 'Un professeur devra le saisir.';
  return [
    explainRole(answer, settings),
    explainSchools(answer, settings),
    explain('lastName', 'Nom', person.lastName, toType),
    explain('firstName', 'Prénom', person.firstName, toType),
    ...(person.role === 'teacher'
      ? [explain('class', 'Classes', person.classNames?.join(', '), 'Ce professeur choisira ses classes lui-même.')]
      : [explain('class', 'Classe', person.className, 'Un élève admis depuis la liste d’attente sera sans classe.')]),
    explain('group', 'Groupes', person.groups?.join(', '), 'Les groupes viendront des fichiers ou des professeurs.'),
    ...(person.role === 'pupil' ? [] : [explain('email', 'Courriel', person.email, toType)]),
  ];
}

/** Whether what the ENT sent would admit a pupil with no teacher's help, in French. */
export function explainAutoAdmission({ role, person }: PersonWithProfile): Explanation {
  const label = 'Admission automatique';
  if (role === 'teacher' || role === 'other')
    return { label, value: 'À vérifier en faisant suivre ce lien par un élève.' };
  const needs = {
    'l’identifiant': person.login,
    'le rôle': role,
    'l’établissement': person.uais[0],
    ...(!person.terms?.admitNameless && { 'le nom': person.lastName, 'le prénom': person.firstName }),
  };
  const missing = Object.entries(needs).flatMap(([name, value]) => (value ? [] : name));
  if (missing.length) return { label, value: `Impossible : il manque ${new Intl.ListFormat('fr').format(missing)}.` };
  return {
    label,
    value: person.className
      ? 'Possible : l’ENT envoie tout ce qu’il faut.'
      : 'Possible, mais les élèves seront sans classe.',
  };
}
