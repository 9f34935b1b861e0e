import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Response } from 'express';
import Handlebars from 'handlebars';
import { setContentPolicy } from './security-headers';
import { TEMPLATE_HELPERS, withFrenchSpacing } from './template-helpers';

const handlebars = Handlebars.create();
handlebars.registerHelper(TEMPLATE_HELPERS);

function compileFolder(folder: string): Map<string, Handlebars.TemplateDelegate> {
  const files = readdirSync(folder).filter((file) => file.endsWith('.hbs'));
  const compile = (file: string) =>
    handlebars.compile(withFrenchSpacing(readFileSync(join(folder, file), 'utf8')), { preventIndent: true });
  return new Map(files.map((file) => [basename(file, '.hbs'), compile(file)]));
}

handlebars.registerPartial(Object.fromEntries(compileFolder(join(__dirname, 'templates'))));

export type PageOptions = Parameters<typeof setContentPolicy>[1] & { status?: number };

/** The pages in a module's `templates` folder. Each can use the others, and the platform's, as partials. */
export function pagesIn(moduleFolder: string) {
  const templates = compileFolder(join(moduleFolder, 'templates'));
  const partials = Object.fromEntries(templates);
  return function sendPage(response: Response, name: string, data: object = {}, options: PageOptions = {}): void {
    const template = templates.get(name);
    if (!template) throw new Error(`no template ${name} in ${moduleFolder}`);
    const state = response.locals.pageState as { status?: number } | undefined;
    const html = template({ ...response.app.locals, ...response.locals, ...data, ...state }, { partials });
    setContentPolicy(response, options);
    response
      .status(options.status ?? state?.status ?? 200)
      .type('html')
      .send(html);
  };
}

/** To a path of the connector, or to an absolute URL. */
export function redirect(response: Response, target: string): void {
  const location = target.startsWith('/') ? `${String(response.app.locals.publicUrl)}${target}` : target;
  response.statusCode = response.req.method === 'POST' ? 303 : 302;
  response.setHeader('Location', location).end();
}
