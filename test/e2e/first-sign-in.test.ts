import { pupil } from '../support/ent';
import { SCHOOL, Site } from '../support/site';

test('an imported pupil goes from the link to the application', async () => {
  const site = await Site.start();
  await site.importPupils([['zoe.legoff', 'Le Goff', 'Zoé', '6e A']]);
  const { ticket } = await site.visitor().signIn(pupil('zoe.legoff'));
  expect(await site.redeem(ticket)).toEqual({
    user: expect.any(String),
    role: 'pupil',
    nom: 'Le Goff',
    prenom: 'Zoé',
    classe: '6e A',
    uai: [SCHOOL],
    origin: 'ent',
  });
});
