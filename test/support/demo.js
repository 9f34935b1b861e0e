const { startChromium } = require('./chromium');
const { BIN } = require('./commands');
const { eventually, freePort, scratchFolder, startProcess } = require('./system');

const DEMO_PASSWORD = 'demo-labomep';

/** The demo, with its own CAS server, Labomep and SMTP listener, and browsers to visit it with. */
async function startDemo() {
  const port = await freePort();
  await startProcess(process.execPath, [BIN, 'demo'], { port, cwd: scratchFolder(), env: { PORT: String(port) } });
  const [url, newTab] = [`http://127.0.0.1:${port}`, await startChromium()];

  /** A new browser, at a page of the demo. */
  async function open(path, options) {
    const tab = await newTab({ baseURL: url, ...options });
    await tab.goto(path);
    return tab;
  }

  return {
    open,
    /** A new browser, in which this person has clicked the link of the portal. */
    async be(firstName, options) {
      const tab = await open('/demo/ent', options);
      await press(tab, `Être ${firstName}`);
      return tab;
    },
    /** A new browser, at the link of the latest mail that has this button. */
    async followMail(button, options) {
      const tab = await open('/demo/inbox', options);
      const link = tab.getByRole('link', { name: button }).first();
      await eventually(async () => (await tab.reload()) && link.count());
      await link.click();
      return tab;
    },
  };
}

const press = (tab, name) => tab.getByRole('button', { name }).or(tab.getByRole('link', { name })).first().click();

/** Fills fields by the start of their label. */
async function fill(tab, values) {
  for (const [label, value] of Object.entries(values))
    await tab
      .getByLabel(new RegExp(`^${label}`))
      .first()
      .fill(value);
}

const textOf = async (tab) => (await tab.locator('main').innerText()).replace(/\s+/g, ' ');

/** What the stand-in Labomep was told, which its page folds away. */
const handedOver = async (tab) => (await tab.locator('main details').textContent()).replace(/\s+/g, ' ');

module.exports = { handedOver, startDemo, press, fill, textOf, DEMO_PASSWORD };
