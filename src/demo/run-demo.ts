import { join } from 'node:path';
import express from 'express';
import { SignInDecisionsService } from '../accounts';
import { randomToken } from '../basics';
import { Database, log, readSetting, Settings, type CommandLine } from '../platform';
import { serve } from '../server';
import { entPortal } from './ent-portal';
import { startInbox } from './inbox';
import { labomep, LABOMEP_PATH } from './labomep';
import { openidPortal } from './openid-portal';
import { entSchoolFile, linkedTeacher, waitingClass } from './school-files';
import { seed } from './seed';
import { sendRedirect } from './stand-in-replies';
import { tour } from './tour';

/** The real connector, with the stand-ins mounted under `/demo`. */
export async function runDemo(cli: CommandLine, folder: string): Promise<void> {
  const port = readSetting(cli.env, 'PORT');
  const inbox = await startInbox();
  const env = {
    PORT: port,
    PUBLIC_URL: `http://127.0.0.1:${port}`,
    DATABASE_URL: `sqlite:${join(folder, 'demo.sqlite')}`,
    SECRET: randomToken(),
    SMTP_URL: inbox.smtpUrl,
    MAIL_FROM: 'Labomep <labomep@example.org>',
  };
  const settings = new Settings(env);
  const secret = await seed((...args) => cli.invoke(args, env), settings.publicUrl, folder);

  log.level = 'warn';
  await serve(settings, {
    async prepare(app, http) {
      for (const person of [linkedTeacher(), ...waitingClass()]) await app.get(SignInDecisionsService).decide(person);
      http.locals.demo = true;
      // Cookies are bound to one host name, so `localhost` is sent to the address that links use.
      http.use((request, response, next) =>
        request.hostname === 'localhost' ? sendRedirect(response, request.url) : next(),
      );
      http.use('/demo/assets', express.static(join(__dirname, 'assets/public')));
      http.use(tour(settings));
      http.use(openidPortal(settings));
      http.use('/demo/ent', entPortal(settings));
      http.use(LABOMEP_PATH, labomep(settings, app.get(Database), secret));
      http.get('/demo/samples/essais-rentree.csv', (_request, response) => response.type('csv').send(entSchoolFile(1)));
      http.use('/demo/samples', express.static(join(__dirname, 'assets/samples')));
      http.use('/demo/inbox', inbox.router);
    },
    listening() {
      const text = `Demo ready: open ${settings.publicUrl} (Ctrl+C stops it and erases its data)`;
      cli.print({ json: { url: settings.publicUrl }, text });
    },
  });
}
