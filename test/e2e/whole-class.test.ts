import { person, pupil } from '../support/ent';
import { Site } from '../support/site';

test('pupils who sign in together, answered by the ENT in any order, each get their own identity', async () => {
  const site = await Site.start();
  const rows = Array.from({ length: 60 }, (_, n) => [`pupil${n}`, `Nom${n}`, 'Camille', '6e A']);
  await site.importPupils(rows);
  const names = rows.map(async ([login], n) => {
    const { ticket } = await site.visitor().signIn({ ...(n % 2 ? pupil : person)(login), delay: (n * 37) % 300 });
    return (await site.redeem(ticket)).nom;
  });
  expect(await Promise.all(names)).toEqual(rows.map(([, lastName]) => lastName));
});
