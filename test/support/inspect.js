const path = require('node:path');
const { AxeBuilder } = require('@axe-core/playwright');
const { reach } = require('./chromium');

const AXE_OPTIONS = {
  runOnly: { type: 'tag', values: ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa'] },
  // Every element is still checked. Describing those that pass would take most of the time on a page of 800 pupils.
  resultTypes: ['violations'],
};

/** With SCREENSHOTS set to a folder, pages are also saved there. */
async function photograph(tab, name) {
  if (process.env.SCREENSHOTS)
    await tab.screenshot({ path: path.join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true });
}

/** Waits for a page, and holds it to what every page promises: WCAG 2.1 AA, no outside asset, no overflow at 360 px. */
async function inspect(tab, name, state = name) {
  await reach(tab, name);
  await tab.waitForLoadState();
  await tab.setViewportSize({ width: 360, height: 640 });
  const { violations } = await new AxeBuilder({ page: tab }).setLegacyMode().options(AXE_OPTIONS).analyze();
  const overflow = await tab.evaluate('document.documentElement.scrollWidth - innerWidth');
  const assets = await tab.evaluate('performance.getEntriesByType("resource").map(({ name }) => new URL(name).origin)');
  await photograph(tab, `${state}-narrow`);
  await tab.setViewportSize({ width: 1280, height: 400 });
  await photograph(tab, state);
  expect({
    page: state,
    violations: violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
    overflows: overflow > 0,
    outside: assets.filter((origin) => origin !== new URL(tab.url()).origin),
  }).toEqual({ page: state, violations: [], overflows: false, outside: [] });
}

module.exports = { inspect };
