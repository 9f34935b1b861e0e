import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { APPLICATION, CLASSIC_SCHOOL, ENT_SCHOOL, GAR_ORIGIN, OPEN_SCHOOL, OPENID_ORIGIN, ORIGIN } from './cast';
import { LABOMEP_PATH } from './labomep';
import { CLIENT_SECRET, OPENID_PATH } from './openid-portal';
import { entSchoolFile } from './school-files';

export type RunCommand = (...args: string[]) => Promise<unknown>;

const seedFile = (name: string) => join(__dirname, 'assets', name);

/** Sets the demo up with the operator's own commands. Returns the application's secret. */
export async function seed(run: RunCommand, publicUrl: string, folder: string): Promise<string> {
  await run('migrate');
  const cas = `${publicUrl}/demo/ent/cas`;
  await run(
    'origin',
    'add',
    ORIGIN,
    '--name',
    'ENT de démonstration',
    '--cas-url',
    cas,
    '--logout-url',
    `${cas}/logout`,
  );
  await run('origin', 'add', GAR_ORIGIN, '--name', 'GAR de démonstration', '--preset', 'gar', '--cas-url', cas);
  const secretFile = join(folder, 'client-secret');
  await writeFile(secretFile, CLIENT_SECRET);
  const client = [
    '--oidc-issuer',
    publicUrl + OPENID_PATH,
    '--client-id',
    APPLICATION,
    '--client-secret-file',
    secretFile,
  ];
  await run('origin', 'add', OPENID_ORIGIN, '--name', 'ENT OpenID de démonstration', '--open-schools', ...client);
  for (const { uai, name, town } of [ENT_SCHOOL, CLASSIC_SCHOOL, OPEN_SCHOOL])
    await run('school', 'add', uai, '--name', name, '--town', town);
  await run('school', 'set', OPEN_SCHOOL.uai, '--auto-admit', ORIGIN);
  const pupils = join(folder, 'pupils.csv');
  await writeFile(pupils, entSchoolFile(0));
  await run('pupil', 'import', pupils, '--school', ENT_SCHOOL.uai, '--origin', ORIGIN);
  await run('teacher', 'import', seedFile('seed-teachers.csv'));
  await run('pupil', 'import', seedFile('seed-classic-pupils.csv'), '--school', CLASSIC_SCHOOL.uai);
  const service = publicUrl + LABOMEP_PATH;
  const application = await run('application', 'add', APPLICATION, '--service-url', service, '--logout-url', service);
  return (application as { secret: string }).secret;
}
