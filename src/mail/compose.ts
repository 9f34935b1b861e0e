import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Handlebars from 'handlebars';
import { tidy } from '../basics';

/** The mails, and what each must be told. */
export interface MailData {
  test: { site: string };
  'validate-account': { name: string; origin: string; login: string; url: string };
  'account-exists': { url: string };
  'link-account': { name: string; origin: string; login: string; url: string };
  'account-linked': { name: string; origin: string; login: string; url: string };
  'reset-password': { name: string; url: string };
  'password-changed': { name: string; url: string };
  'approve-colleague': { name: string; colleague: string; address: string; school: string; url: string };
  'school-granted': { name: string; school: string; url: string };
  'school-removed': { name: string; author: string; school: string; url: string };
  'validate-address': { name: string; url: string };
  'address-changed': { name: string; address: string };
  'school-declined': { name: string; school: string; url: string };
  'school-reset': {
    name: string;
    author: string;
    school: string;
    pupils: string;
    results: string;
    days: string;
    url: string;
  };
  'pupils-unseen': {
    name: string;
    school: string;
    pupils: string;
    since: string;
    origin: string;
    days: string;
    url: string;
  };
}

export interface Letter {
  subject: string;
  text: string;
}

const source = (name: string) => readFileSync(join(__dirname, 'templates', `${name}.hbs`), 'utf8');
const layout = Handlebars.compile(source('html-layout'));

/** A template is the subject, then the text. Values are put on one line, so that none can start a header or a paragraph. */
export function compose<Name extends keyof MailData>(template: Name, data: MailData[Name], contact: string): Letter {
  const values = Object.fromEntries(Object.entries(data).map(([name, value]) => [name, tidy(value)]));
  const [subject = '', ...lines] = Handlebars.compile(source(template), { noEscape: true, strict: true })(values).split(
    '\n',
  );
  return {
    subject,
    text: `${lines.join('\n').trim()}\n\nL’équipe Sésamath\n\nUne question ? Contactez-nous : ${contact}\n`,
  };
}

/** A paragraph made of a label and, on the next line, an address, is a button. */
export function paragraphsOf(text: string): { text: string; url?: string }[] {
  return text
    .trim()
    .split(/\n{2,}/)
    .map((paragraph) => {
      const [, label, url] = /^(.*) :\n(http\S+)$/.exec(paragraph) ?? [];
      return { text: label ?? paragraph, url };
    });
}

export function htmlOf({ subject, text }: Letter): string {
  return layout({ subject, paragraphs: paragraphsOf(text) });
}
