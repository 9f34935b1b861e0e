const { execFileSync } = require('node:child_process');

/** The words that a real shell makes of a command, so that its quoting is tested too. */
function shellWords(command) {
  const lines = execFileSync('sh', ['-c', `printf '%s\\n' ${command}`], { encoding: 'utf8' });
  return lines.trimEnd().split('\n');
}

module.exports = { shellWords };
