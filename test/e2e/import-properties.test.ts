import fc from 'fast-check';
import { pupilsOf, recordResult } from '../support/imports';
import { entCsv, Site } from '../support/site';
import { newUai } from '../support/teachers';

const name = fc.constantFrom('Léa', 'Lea', 'Noah', 'Zoé');
const className = fc.constantFrom('6e A', '6e B', '5e A', '');
const login = fc.constantFrom('ana', 'ANA', 'ben', 'éva', 'eva', '007', 'tom');
const rows = (row) => fc.array(row, { minLength: 1, maxLength: 5 });

const KINDS = {
  ENT: {
    file: rows(fc.tuple(login, name, name, className)),
    header: 'login;nom;prénom;classe;RNE\n',
    options: ['--origin', 'ent'],
  },
  classic: { file: rows(fc.tuple(name, name, className)), header: 'nom;prénom;classe;RNE\n', options: [] },
};

test.each(Object.keys(KINDS))(
  'no run of %s imports loses a pupil or a result, and repeating one changes nothing',
  async (kind) => {
    const { file, header, options } = KINDS[kind];
    const site = await Site.prepared();
    let applied = 0;

    async function holdsFor(files) {
      const uai = newUai();
      await site.cli('school', 'add', uai, '--name', 'Collège');
      for (const lines of files) {
        const run = () =>
          site.json('pupil', 'import', site.file(header + entCsv(lines, uai)), '--school', uai, ...options);
        const [pupils, results] = [await pupilsOf(site, uai), await site.sql('SELECT * FROM resultat ORDER BY id')];
        const { errors, created, updated, unchanged, skipped } = await run();
        const after = await pupilsOf(site, uai);
        expect(await site.sql('SELECT * FROM resultat ORDER BY id')).toEqual(results);
        if (errors.length) {
          expect(after).toEqual(pupils);
          continue;
        }
        applied++;
        expect(created + updated + unchanged + skipped).toBe(lines.length);
        expect(after).toHaveLength(pupils.length + created);
        expect(after.map(({ id }) => id)).toEqual(expect.arrayContaining(pupils.map(({ id }) => id)));
        expect(await run()).toMatchObject({ created: 0, updated: 0, errors: [] });
        expect(await pupilsOf(site, uai)).toEqual(after);
        for (const { id } of after) await recordResult(site, id);
      }
    }

    await fc.assert(fc.asyncProperty(fc.array(file, { minLength: 3, maxLength: 3 }), holdsFor), {
      seed: 2011,
      numRuns: 8,
      endOnFailure: true,
    });
    expect(applied).toBeGreaterThan(8);
  },
  240_000,
);
