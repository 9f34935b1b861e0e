import { ENT_SCHOOL } from './cast';

export type Language = 'fr' | 'en';
type Text = Record<Language, string>;

/** What the banner says on one page. The first scene of the step that fits is shown. */
export interface Scene {
  page: string;
  /** The start of the notice that the page must show. */
  notice?: RegExp;
  text: Text;
  /** A button in the banner. `step` leads to the next step. */
  next?: 'step' | { path: string; label: Text };
}

interface Step {
  title: Text;
  /** Whom the visitor is at the stand-in ENT. */
  as: string;
  start: 'portal' | 'link' | 'school';
  scenes: Scene[];
}

const SCHOOL = `/schools/${ENT_SCHOOL.uai}`;
const be = (login: string, name: string, query = '') => ({
  path: `/demo/ent/as/${login}${query}`,
  label: { fr: `Devenir ${name}`, en: `Become ${name}` },
});

export const STEPS: Step[] = [
  {
    title: { fr: 'Une élève entre', en: 'A pupil gets in' },
    as: 'zoe.legoff',
    start: 'portal',
    scenes: [
      {
        page: 'demo-portal',
        text: {
          fr: 'Vous êtes Zoé, 11 ans, déjà connectée au portail de son collège. Cliquez sur « Ouvrir Labomep ».',
          en: 'You are Zoé, 11, already signed in to her school’s portal. Click “Ouvrir Labomep”.',
        },
      },
      {
        page: 'demo-labomep',
        text: {
          fr: 'Le connecteur a demandé au portail qui vous êtes, a trouvé le compte de Zoé et l’a transmis à Labomep. Elle n’a rien eu à saisir. Le détail est replié en bas de la page.',
          en: 'The connector asked the portal who you are, found Zoé’s account and handed it to Labomep. She typed nothing. What was handed over is folded away at the bottom.',
        },
        next: 'step',
      },
    ],
  },
  {
    title: { fr: 'Un nouvel élève attend, puis est admis', en: 'A newcomer waits, and is admitted' },
    as: 'noah.morvan',
    start: 'link',
    scenes: [
      {
        page: 'waiting',
        text: {
          fr: 'Vous êtes Noah, et vous avez cliqué sur le même lien. Aucun professeur ne l’a encore inscrit : il attend. Passez du côté d’Anne, sa professeure.',
          en: 'You are Noah, and have clicked the same link. No teacher has listed him yet, so this page asks him to wait. Now see it as Anne, his teacher.',
        },
        next: be('anne.riou', 'Anne', '?page=school'),
      },
      {
        page: 'school',
        notice: /^Noah/,
        text: {
          fr: 'Noah a maintenant un compte. Sur son écran, Labomep s’ouvrirait tout seul.',
          en: 'Noah now has an account. On his screen, Labomep would open by itself.',
        },
        next: be('noah.morvan', 'Noah'),
      },
      {
        page: 'school',
        text: {
          fr: 'Vous êtes Anne. Les élèves qui attendent sont en haut de sa page : Noah, et toute une nouvelle classe. Cliquez sur le bouton clair « Admettre », à côté de Noah Morvan.',
          en: 'You are Anne. The pupils who wait are at the top of her page: Noah, and a whole new class. Click the white button “Admettre” (admit) beside Noah Morvan.',
        },
      },
      {
        page: 'demo-labomep',
        text: {
          fr: 'Cette fois, Noah entre. Cliquez sur « Faire un exercice » pour lui donner un résultat, puis continuez.',
          en: 'This time, Noah gets in. Click “Faire un exercice” to give him a result, then go on.',
        },
        next: 'step',
      },
    ],
  },
  {
    title: { fr: 'Un professeur s’inscrit', en: 'A teacher signs up' },
    as: 'karim.benali',
    start: 'link',
    scenes: [
      {
        page: 'onboarding',
        text: {
          fr: 'Vous êtes Karim, professeur, à sa première visite. Le portail a déjà rempli le formulaire « Je n’ai pas de compte » : cliquez sur « Créer mon compte ».',
          en: 'You are Karim, a teacher on his first visit. The portal has filled in the second form for him: at its foot, click “Créer mon compte” (create my account).',
        },
      },
      {
        page: 'pending',
        text: {
          fr: 'Le connecteur a écrit à son adresse académique, pour vérifier qu’elle est bien la sienne.',
          en: 'The connector has mailed his work address, to check that it is his.',
        },
        next: { path: '/demo/inbox', label: { fr: 'Ouvrir la boîte mail', en: 'Open the inbox' } },
      },
      {
        page: 'demo-inbox',
        text: {
          fr: 'Cliquez sur le lien « Valider mon compte » du message.',
          en: 'Click the mail’s link, “Valider mon compte” (validate my account).',
        },
      },
      {
        page: 'validated',
        text: {
          fr: 'Son compte est créé, et relié au portail. Cliquez sur « Continuer vers Labomep ».',
          en: 'His account is made, and linked to the portal. Click “Continuer vers Labomep”.',
        },
      },
      {
        page: 'demo-labomep',
        text: { fr: 'Désormais, Karim entre d’un clic.', en: 'From now on, Karim gets in with one click.' },
        next: 'step',
      },
    ],
  },
  {
    title: { fr: 'Une professeure importe une liste', en: 'A teacher imports a list' },
    as: 'anne.riou',
    start: 'school',
    scenes: [
      {
        page: 'school',
        text: {
          fr: 'Vous êtes Anne. Le collège lui a envoyé un fichier d’élèves. Cliquez sur « Importer une liste ».',
          en: 'You are Anne. The school has sent her a file of pupils. Click “Importer une liste” (import a list).',
        },
      },
      {
        page: 'import',
        text: {
          fr: 'Téléchargez ce fichier, choisissez-le sous « Fichier », puis cliquez sur « Voir l’aperçu ».',
          en: 'Download that file, choose it under “Fichier”, then click “Voir l’aperçu” (preview).',
        },
        next: {
          path: '/demo/samples/essais-export-ent.csv',
          label: { fr: 'Télécharger le fichier', en: 'Download the file' },
        },
      },
      {
        page: 'preview',
        text: {
          fr: 'Rien n’est encore enregistré. Zoé changera de classe ; le parent et la professeure du fichier seront écartés. Les élèves absents du fichier restent, sauf si vous en décidez autrement. En bas, cochez la confirmation, puis cliquez sur « Importer ».',
          en: 'Nothing is saved yet. Zoé will change class (“à modifier”); the file’s parent and teacher will be left out (“à ignorer”). The pupils who are not in this short file stay: leave that choice as it is. At the bottom, tick the box that confirms the school, then click “Importer”.',
        },
      },
      {
        page: 'history',
        text: {
          fr: 'C’est importé. L’historique garde chaque action, avec son auteur et un bouton pour l’annuler.',
          en: 'It is imported. This history keeps every action, with its author and a button to undo it.',
        },
        next: 'step',
      },
    ],
  },
  {
    title: { fr: 'Une erreur, puis son annulation', en: 'A mistake, undone' },
    as: 'anne.riou',
    start: 'school',
    scenes: [
      {
        page: 'school',
        text: {
          fr: 'Vous êtes toujours Anne, et vous allez vous tromper.',
          en: 'You are still Anne, about to make a mistake.',
        },
        next: { path: `${SCHOOL}?class=5e+B`, label: { fr: 'Ouvrir la 5e B', en: 'Open class 5e B' } },
      },
      {
        page: 'pupils',
        notice: /^C’est annulé/,
        text: {
          fr: 'Les élèves sont revenus, avec leurs comptes et leurs résultats. Vérifiez-le avec Noah.',
          en: 'The pupils are back, with their accounts and results. See for yourself, as Noah.',
        },
        next: be('noah.morvan', 'Noah'),
      },
      {
        page: 'pupils',
        notice: /quitté/,
        text: {
          fr: 'Ces élèves ne peuvent plus entrer dans Labomep. Cliquez sur « Annuler cette action ».',
          en: 'These pupils can no longer get into Labomep. Click “Annuler cette action” (undo).',
        },
      },
      {
        page: 'pupils',
        text: {
          fr: 'Cliquez sur « Tout cocher », puis sur le bouton rouge « Retirer », en bas.',
          en: 'Click “Tout cocher” (tick all), then the red button “Retirer” (remove), at the bottom.',
        },
      },
      {
        page: 'demo-labomep',
        text: {
          fr: 'Noah entre comme si de rien n’était. La visite est finie : le portail propose d’autres personnages, et d’autres fichiers.',
          en: 'Noah gets in as if nothing had happened. That is the end of the tour: the portal has more people to be, and more files.',
        },
        next: { path: '/demo/explore', label: { fr: 'Explorer librement', en: 'Explore freely' } },
      },
    ],
  },
];

export const WORDS = {
  fr: {
    title: 'Du portail du collège à Labomep, en un clic',
    intro:
      'Élèves et professeurs cliquent sur un lien dans le portail de leur établissement (l’ENT) et arrivent, connectés, dans Labomep, la plateforme de mathématiques de Sésamath. Entre les deux, ce connecteur demande à l’ENT qui ils sont, retrouve leur compte, et permet aux professeurs de gérer leurs élèves.',
    standIns:
      'Les pages à l’en-tête bleu sont le vrai connecteur. Celles à l’en-tête violet simulent l’ENT, la boîte mail et Labomep. Les personnes sont fictives, et ce que vous faites reste jusqu’à l’arrêt : pour refaire la visite, relancez la démonstration.',
    tour: 'La visite, en cinq étapes',
    begin: 'Commencer la visite',
    explore: 'Explorer librement',
    demo: 'Démonstration',
    home: 'Accueil',
    portal: 'Portail ENT',
    inbox: 'Boîte mail',
    real: 'Cette page est le vrai connecteur.',
    standIn: 'Cette page est une simulation.',
    step: 'Étape',
    nextStep: 'Étape suivante',
    astray: 'Cette page n’en fait pas partie.',
    again: 'Reprendre l’étape',
  },
  en: {
    title: 'From the school’s portal to Labomep, in one click',
    intro:
      'French pupils and teachers click a link in their school portal (an ENT) and land, signed in, in Labomep, Sésamath’s maths platform. In between, this connector asks the ENT who they are, finds their account, and lets teachers manage their pupils.',
    standIns:
      'Pages with a blue header are the real connector. Those with a purple one stand in for the ENT, the inbox and Labomep. All are in French, and during the tour a banner explains each in English. The people are made up. What you do lasts until the demo stops: to take the tour again, restart it.',
    tour: 'The tour, in five steps',
    begin: 'Start the tour',
    explore: 'Explore freely',
    demo: 'Demo',
    home: 'Home',
    portal: 'School portal',
    inbox: 'Inbox',
    real: 'This page is the real connector.',
    standIn: 'This page is a stand-in.',
    step: 'Step',
    nextStep: 'Next step',
    astray: 'This page is not part of it.',
    again: 'Restart the step',
  },
} satisfies Record<Language, Record<string, string>>;
