// @sqliteOnly: these tests compare the manual with the code.
import { readdirSync, readFileSync, existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { RULES } from '../../src/platform/settings';
import { runNode } from '../support/run-node';
import { Site } from '../support/site';

const ROOT = join(__dirname, '../..');
const read = (file) => readFileSync(join(ROOT, file), 'utf8');
let site;
beforeAll(async () => {
  site = await Site.prepared();
});

async function commandsUnder(words = []) {
  const { stdout: help } = await site.run(...words, '--help');
  const children = [...(help.split('Commands:')[1] ?? '').matchAll(/^ {2}(?!help)([a-z-]+)/gm)].map(([, name]) => name);
  const commands = children.length ? [] : [{ name: words.join(' '), help }];
  for (const child of children) commands.push(...(await commandsUnder([...words, child])));
  return commands;
}

test('the page of error codes is what the code generates (`npm run docs`)', async () => {
  expect((await runNode([join(ROOT, 'scripts/error-codes.js')])).stdout).toBe(read('docs/error-codes.md'));
});

test('every command has an example, --json, a one-line error and a place in the manual', async () => {
  const commands = await commandsUnder();
  expect(commands.length).toBeGreaterThan(25);
  for (const { name, help } of commands) {
    expect(help).toMatch(new RegExp(`--json.*Example:\\s+labomep-connector ${name}`, 's'));
    expect(read('docs/commands.md')).toContain(`\`${name}`);
    const mistaken = [...name.split(' '), '--no-such-option'];
    expect(await site.run(...mistaken)).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(/^USAGE: .+\n$/),
    });
    expect((await site.json(...mistaken)).errors).toMatchObject([{ code: 'USAGE' }]);
  }
});

test.each(Object.keys(RULES))('%s is in the manual and in .env.example', (name) => {
  expect(read('docs/settings.md')).toContain(`\`${name}\``);
  expect(read('.env.example')).toContain(`${name}=`);
});

/** As GitHub makes them from a page's headings. */
function anchorsOf(page) {
  const headings = [...read(page).matchAll(/^#+ (.+)$/gm)].map(([, heading]) => heading.toLowerCase());
  return headings.map((heading) => heading.replace(/[^\p{L}\d _-]/gu, '').replaceAll(' ', '-'));
}

test('every link between pages leads to a file, and to its heading if it names one', () => {
  const manual = readdirSync(join(ROOT, 'docs')).filter((file) => file.endsWith('.md'));
  const pages = ['README.md', 'CHANGELOG.md', 'src/pupils/model/README.md', ...manual.map((file) => `docs/${file}`)];
  const links = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].map(([, file, anchor]) => ({
      page,
      target: file ? join(dirname(page), file) : page,
      anchor,
    })),
  );
  expect(links.filter(({ anchor }) => anchor).length).toBeGreaterThan(10);
  expect(links.filter(({ target }) => !existsSync(join(ROOT, target)))).toEqual([]);
  expect(links.filter(({ target, anchor }) => anchor && !anchorsOf(target).includes(anchor))).toEqual([]);
});
