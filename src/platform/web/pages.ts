import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Response } from 'express';
import Handlebars from 'handlebars';
import type { Page, PageOptions } from './reply';
import { routeMistake } from './route-mistake';
import { TEMPLATE_HELPERS, withFrenchSpacing } from './template-helpers';

const handlebars = Handlebars.create();
handlebars.registerHelper(TEMPLATE_HELPERS);

function compileFile(path: string): Handlebars.TemplateDelegate {
  const source = withFrenchSpacing(readFileSync(path, 'utf8'));
  return handlebars.compile(source, { preventIndent: true });
}

function compileFolder(folder: string): Map<string, Handlebars.TemplateDelegate> {
  const files = readdirSync(folder).filter((file) => file.endsWith('.hbs'));
  return new Map(files.map((file) => [basename(file, '.hbs'), compileFile(join(folder, file))]));
}

handlebars.registerPartial(Object.fromEntries(compileFolder(join(__dirname, 'templates'))));

/**
 * Returns the function that makes a page from one of the files in a folder's `templates`. Each of them can use the
 * others, and the platform's, as partials.
 */
export function pagesIn(folder: string) {
  const templates = compileFolder(join(folder, 'templates'));
  const partials = Object.fromEntries(templates);
  return function page(name: string, data: object = {}, options: PageOptions = {}): Page {
    const template = templates.get(name);
    if (!template) throw routeMistake(`no template ${name} in ${folder}`);
    return { kind: 'page', template: (variables) => template(variables, { partials }), data, ...options };
  };
}

/** Gives variables to whichever page this request ends on, even the error page: the teacher's name, the school's tabs. */
export function shareWithTemplates(response: Response, variables: object): void {
  Object.assign(response.locals, variables);
}
