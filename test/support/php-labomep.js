const fs = require('node:fs');
const path = require('node:path');
const { scratchFolder, startProcess } = require('./system');

const GREETING = `
$greeting = "Bonjour {$person['prenom']} {$person['nom']}";
echo '<!doctype html><meta charset="utf-8"><h1>', htmlspecialchars($greeting), '</h1>';
echo '<pre>', htmlspecialchars(json_encode(compact('accountId', 'person', 'schools', 'groups'))), '</pre>';
`;

function documentedLines() {
  const manual = fs.readFileSync(path.join(__dirname, '../../docs/labomep.md'), 'utf8');
  const blocks = [...manual.matchAll(/^```php\n(.*?)^```/gms)];
  if (blocks.length !== 1) throw new Error(`docs/labomep.md has ${blocks.length} PHP blocks instead of one`);
  return blocks[0][1];
}

/** Serves, at every path, a page made of the manual's PHP and a greeting. `env` holds the manual's variables. */
function startPhpLabomep(port, env, edit = (lines) => lines) {
  const folder = scratchFolder();
  const page = path.join(folder, 'index.php');
  fs.writeFileSync(page, `<?php\n${edit(documentedLines())}${GREETING}`);
  const settings = ['-d', `session.save_path=${folder}`, '-d', 'display_errors=0', '-d', 'log_errors=1'];
  return startProcess('php', [...settings, '-S', `127.0.0.1:${port}`, '-t', folder], {
    port,
    env: { PATH: process.env.PATH, LABOMEP_URL: `http://127.0.0.1:${port}`, ...env },
  });
}

module.exports = { startPhpLabomep };
