import { SchoolDriver, tablesHolding } from '../support/school-driver';
import { Site } from '../support/site';
import { eventually } from '../support/system';

test('a child who is erased as an import that moves her is about to commit is in no table', async () => {
  const site = await Site.start();
  const school = await SchoolDriver.open(site);
  const [id] = await school.list([school.child('Zoé', 'Kermarrec')]);
  await site.sql(`CREATE TRIGGER slow_entry BEFORE INSERT ON historique FOR EACH ROW
    SET @slept = IF(NEW.uai = '${school.uai}' AND NEW.action = 'pupils.imported', SLEEP(1), 0)`);
  const moving = school.import([school.child('Zoé', 'Kermarrec', '4e B')]);
  const asleep = "SELECT id FROM information_schema.processlist WHERE db = DATABASE() AND state = 'User sleep'";
  await eventually(async () => (await site.sql(asleep)).length);
  await site.cli('person', 'erase', id, '--confirm');
  expect([(await moving).applied, await tablesHolding(site, 'Kermarrec')]).toEqual([true, []]);
});
