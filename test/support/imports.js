const { SCHOOL } = require('./site');

/** Sends a file from the school's import page, and returns the preview. */
async function upload(visitor, content, uai = SCHOOL, values = { file: Buffer.from(content) }) {
  return visitor.submit(await visitor.open(`/schools/${uai}/import`), '/import', values);
}

const confirm = (visitor, preview, values) => visitor.submit(preview, '/preview', { step: 'import', ...values });

const pupilsOf = (site, uai = SCHOOL, ...options) => site.cli('pupil', 'list', '--school', uai, ...options);

/** As Labomep does. */
function recordResult(site, pupilId, resource = 'Fractions') {
  return site.sql(
    "INSERT INTO resultat (eleve_id, ressource, score, obtenu_le) VALUES (?, ?, 8, '2026-10-05 08:30:00')",
    [pupilId, resource],
  );
}

const resultsOf = async (site, pupilId) =>
  (await site.sql('SELECT id FROM resultat WHERE eleve_id = ?', [pupilId])).length;

/** Imports rows of last name, first name and class as classic pupils, and returns the school's pupils. */
async function importClassic(site, uai, rows) {
  await site.cli(
    'pupil',
    'import',
    site.file(`Nom;Prénom;Classe\n${rows.map((row) => row.join(';')).join('\n')}`),
    '--school',
    uai,
  );
  return pupilsOf(site, uai, '--passwords');
}

module.exports = { upload, confirm, pupilsOf, recordResult, resultsOf, importClassic };
