import { reach } from '../support/chromium';
import { DEMO_PASSWORD, fill, handedOver, press, startDemo, textOf } from '../support/demo';
import { inspect } from '../support/inspect';
import { eventually } from '../support/system';

const NEW_PASSWORD = 'trois mots choisis';
let demo;
beforeAll(async () => {
  demo = await startDemo();
});

async function signIn(login, password, options?) {
  const tab = await demo.open('/demo/labomep', options);
  await fill(tab, { Identifiant: login, 'Mot de passe': password });
  await tab.keyboard.press('Enter');
  return tab;
}

test('a teacher links her account by keyboard, goes straight in afterwards, and removes the link', async () => {
  const tab = await demo.be('Claire');
  await inspect(tab, 'onboarding');
  await tab.getByLabel('Identifiant ou adresse').focus();
  await tab.keyboard.type('cmartin');
  await tab.keyboard.press('Tab');
  await tab.keyboard.type('pas le bon\n');
  await tab.getByText('mot de passe incorrect').waitFor();
  await inspect(tab, 'onboarding', 'onboarding-refused');
  await fill(tab, { 'Mot de passe': DEMO_PASSWORD });
  await tab.keyboard.press('Enter');
  await inspect(tab, 'demo-labomep');

  const later = await demo.be('Claire');
  expect(await handedOver(later)).toMatch(/user1042.*nomMartin/);
  await later.goto('/teacher');
  await later.getByText('Retirer cette liaison').click();
  await inspect(later, 'account');
  await press(later, 'Confirmer le retrait');
  await inspect(later, 'unlinked');
});

test('a teacher signs up, and one click on the mail, in a second browser, validates him', async () => {
  const tab = await demo.be('Karim');
  await fill(tab, { 'Autre établissement': '0350028A' });
  await tab.getByText('La lettre ne correspond pas').waitFor();
  await fill(tab, { 'Autre établissement': '0350' });
  await tab.getByText('La lettre ne correspond pas').waitFor({ state: 'detached' });
  await fill(tab, { 'Autre établissement': '0350028R' });
  await tab.getByText('Collège des Essais').waitFor();
  await press(tab, 'Créer mon compte');
  await inspect(tab, 'pending');

  const phone = await demo.followMail('Valider mon compte');
  await inspect(phone, 'validated');
  await inspect(await demo.followMail('Valider mon compte'), 'already-validated');
  await phone.goto('/teacher');
  await inspect(phone, 'error');

  await press(tab, 'J’ai cliqué sur le lien');
  expect(await handedOver(tab)).toMatch(/nomBenali.*uai0750654Dorigindemo/);
  await tab.goto('/schools/0350028R');
  expect(await textOf(tab)).toContain('Vous ne gérez pas cet établissement');

  const colleague = await demo.followMail('Répondre à la demande');
  await inspect(colleague, 'approval');
  await press(colleague, 'Accepter');
  await inspect(colleague, 'approval-answered');
  await tab.goto('/schools');
  await inspect(tab, 'schools');
  await press(tab, 'Collège des Essais');
  expect(await textOf(tab)).toContain('26 élèves attendent');
  await press(tab, 'Se déconnecter');
  await inspect(tab, 'signed-out');
});

test('a forgotten password is replaced', async () => {
  const tab = await demo.open('/demo/labomep');
  await inspect(tab, 'login');
  await press(tab, 'Mot de passe oublié');
  await inspect(tab, 'forgot-password');
  await fill(tab, { Adresse: 'cmartin' });
  await press(tab, 'Recevoir le lien');
  await inspect(tab, 'forgot-password-sent');

  const mail = await demo.followMail('Choisir mon mot de passe');
  await inspect(mail, 'reset-password');
  await fill(mail, { 'Nouveau mot de passe': NEW_PASSWORD });
  await press(mail, 'Enregistrer');
  await inspect(mail, 'password-changed');
  await inspect(await demo.followMail('Choisir mon mot de passe'), 'password-already-changed');
  const signedIn = await signIn('cmartin', NEW_PASSWORD);
  await reach(signedIn, 'demo-labomep');
  expect(await handedOver(signedIn)).toContain('nomMartin');
  expect(await handedOver(signedIn)).not.toContain('origin');
});

test('without an ENT and without JavaScript, a teacher signs up, validates by the button, and signs in', async () => {
  const noScript = { javaScriptEnabled: false };
  await inspect(await demo.open('/teacher/sign-up'), 'sign-up');
  const tab = await demo.open('/teacher/sign-up', noScript);
  await fill(tab, {
    'Code UAI': '0940176F',
    Adresse: 'jean.seul@ac-creteil.fr',
    Nom: 'Seul',
    Prénom: 'Jean',
    'Mot de passe': NEW_PASSWORD,
  });
  await tab.keyboard.press('Enter');
  await reach(tab, 'pending');

  const inbox = await demo.open('/demo/inbox');
  await eventually(async () => (await inbox.reload()) && inbox.getByText('jean.seul@ac-creteil.fr').count());
  await inspect(inbox, 'demo-inbox');
  const mail = await demo.followMail('Valider mon compte', noScript);
  const unsubmitted = await demo.open('/');
  await unsubmitted.route('**/submit.js', (route) => route.abort());
  await unsubmitted.goto(mail.url());
  await inspect(unsubmitted, 'validate');
  await press(mail, 'Valider mon compte');
  await reach(mail, 'validated');

  const signedIn = await signIn('jean.seul@ac-creteil.fr', NEW_PASSWORD, noScript);
  await reach(signedIn, 'demo-labomep');
  expect(await textOf(signedIn)).toContain('Bonjour Jean Seul');
});
