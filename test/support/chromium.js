const { execFileSync } = require('node:child_process');
const { chromium } = require('playwright-core');
const { onCleanup } = require('./cleanup');

const NO_OUTSIDE_TRAFFIC = [
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

/** Chromium reads one list only, so this one repeats what Playwright would turn off. */
const DISABLED_FEATURES = [
  // The address bar's menus are web pages. Loading them for each new profile takes most of a second.
  'WebUIOmniboxAimPopup',
  'WebUIOmniboxPopup',
  // These call outside services.
  'AimEnabled',
  'LensOverlay',
  'MediaRouter',
  'NetworkTimeServiceQuerying',
  'OptimizationHints',
  'PreconnectToSearch',
  // These get in Playwright's way.
  'AvoidCorsURLLoaderRestartOnRedirect',
  'AvoidUnnecessaryBeforeUnloadCheckSync',
  'DestroyProfileOnBrowserClose',
  'HttpsFirstBalancedModeAutoEnable',
  'HttpsUpgrades',
  'PaintHolding',
  'ThirdPartyStoragePartitioning',
];

/** Returns a function that opens a tab in a new browser profile, with Playwright's context options. */
async function startChromium() {
  const browser = await chromium.launch({
    executablePath: execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim(),
    // Playwright turns off a cache that real browsers have.
    ignoreDefaultArgs: ['--disable-back-forward-cache'],
    args: [
      '--disable-gpu',
      '--no-first-run',
      `--disable-features=${DISABLED_FEATURES.join(',')}`,
      ...NO_OUTSIDE_TRAFFIC,
    ],
  });
  onCleanup(() => browser.close());
  return async (options) =>
    (await browser.newContext({ locale: 'fr-FR', ignoreHTTPSErrors: true, ...options })).newPage();
}

/** A tab that carries on where this visitor is. */
async function tabOf(newTab, { site, cookies }, options) {
  const tab = await newTab({ baseURL: site.url, ...options });
  await tab.context().addCookies([...cookies].map(([name, value]) => ({ name, value, url: site.url })));
  return tab;
}

/** Waits until the tab shows the page of that name. */
const reach = (tab, name) => tab.locator(`main[data-page="${name}"]`).waitFor();

module.exports = { startChromium, tabOf, reach };
