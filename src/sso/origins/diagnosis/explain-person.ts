import { isUai, normaliseUai } from '../../../basics';
import { itemsOf } from '../../cas-client/cas-attributes';
import { attributeFlag } from '../origin-options';
import type { ProfileField } from '../origin-settings';
import type { PersonWithProfile } from '../person';

interface Explanation {
  label: string;
  value?: string;
  /** When something is missing: what follows from it, and the options of `origin set` that would mend it. */
  gap?: { effect: string; options: string[] };
}

const ROLES = { pupil: 'élève', teacher: 'professeur', other: 'ni élève ni professeur' };

function explainRole({ role, profile }: PersonWithProfile): Explanation {
  const explanation = { label: 'Rôle', value: role ? ROLES[role] : undefined };
  const patterns = '--teacher-pattern MOTIF --pupil-pattern MOTIF';
  if (!role) {
    const effect = 'Sans rôle, les comptes connus entrent, et les autres arrivent sur la page d’attente.';
    return { ...explanation, gap: { effect, options: [`${attributeFlag('role')} ATTRIBUT`, patterns] } };
  }
  if (role !== 'other') return explanation;
  const options = profile.role.length
    ? ['--teacher-values VALEURS', '--pupil-values VALEURS', `${attributeFlag('role')} ATTRIBUT`]
    : [patterns];
  return {
    ...explanation,
    gap: { effect: 'Cette personne serait refusée, ce qui est voulu pour un parent.', options },
  };
}

/** How each part of an ENT's answer was understood, in French. */
export function explainPerson(answer: PersonWithProfile): Explanation[] {
  const { person, profile } = answer;
  const holdsUai = (values: Set<string>) => [...values].flatMap(itemsOf).map(normaliseUai).some(isUai);
  const schoolAttribute = [...profile.attributes].find(
    ([name, values]) => /^[\w.:-]+$/.test(name) && holdsUai(values),
  )?.[0];
  const explain = (
    field: ProfileField,
    label: string,
    value: string | undefined,
    effect: string,
    attribute = 'ATTRIBUT',
  ): Explanation =>
    value ? { label, value } : { label, gap: { effect, options: [`${attributeFlag(field)} ${attribute}`] } };
  const toType = 'Un professeur devra le saisir.';
  return [
    explainRole(answer),
    explain(
      'school',
      'Établissements',
      person.uais.join(', '),
      'Les élèves en attente ne seront pas signalés, et un professeur devra être approuvé par un collègue.',
      schoolAttribute,
    ),
    explain('lastName', 'Nom', person.lastName, toType),
    explain('firstName', 'Prénom', person.firstName, toType),
    ...(person.role === 'teacher'
      ? []
      : [explain('class', 'Classe', person.className, 'Un élève admis depuis la liste d’attente sera sans classe.')]),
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
    'le nom': person.lastName,
    'le prénom': person.firstName,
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
