import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Router, type Request } from 'express';
import Handlebars from 'handlebars';
import { Cookies, shareWithTemplates, withFrenchSpacing, type Settings } from '../platform';
import { sendPage, sendRedirect } from './stand-in-replies';
import { STEPS, WORDS, type Language } from './tour-script';

const banner = Handlebars.compile(readFileSync(join(__dirname, 'templates/banner.hbs'), 'utf8'));

/** What the banner needs to know of the page that it tops. */
interface PageData {
  undo?: { notice: string };
}

function hintFor(number: number, language: Language, page: string, { undo }: PageData) {
  const step = STEPS[number - 1];
  const words = WORDS[language];
  if (!step || page === 'demo-home') return undefined;
  const heading = `${words.step} ${number}/${STEPS.length}. ${step.title[language]}.`;
  const scene = step.scenes.find((one) => one.page === page && (one.notice?.test(undo?.notice ?? '') ?? true));
  if (!scene) return { heading, text: words.astray, path: `/demo/tour/${number}`, label: words.again };
  const { next } = scene;
  const button =
    next === 'step'
      ? { path: `/demo/tour/${number + 1}`, label: words.nextStep }
      : { path: next?.path, label: next?.label[language] };
  return { heading, text: withFrenchSpacing(scene.text[language]), ...button };
}

/** The demo's first page, and the banner that follows the visitor on every other. Cookies hold their step and language. */
export function tour(settings: Settings): Router {
  const cookies = new Cookies(settings);

  function languageOf(request: Request): Language {
    const wanted = request.query.lang ?? cookies.read(request).demo_language ?? request.acceptsLanguages('en', 'fr');
    return wanted === 'fr' ? 'fr' : 'en';
  }

  return Router()
    .use((request, response, next) => {
      const language = languageOf(request);
      const step = Number(cookies.read(request).demo_step);
      // The layout calls it as a helper, with the page's data as `this`.
      function demoBanner(this: PageData, page: string, isStandIn: unknown) {
        const hint = hintFor(step, language, page, this);
        return banner({ language, words: WORDS[language], isHome: page === 'demo-home', isStandIn, hint });
      }
      shareWithTemplates(response, { demoLanguage: language, demoBanner });
      next();
    })
    .get('/', (request, response) => {
      const lang = languageOf(request);
      cookies.write(response, { demo_language: lang });
      sendPage(response, 'home', {
        ...WORDS[lang],
        lang,
        steps: STEPS.map(({ title }, index) => ({ rank: index + 1, title: title[lang] })),
      });
    })
    .get('/demo/explore', (_request, response) => {
      cookies.write(response, { demo_step: '' });
      sendRedirect(response, '/demo/ent');
    })
    .get('/demo/tour/:number', ({ params }, response, next) => {
      const step = STEPS[Number(params.number) - 1];
      if (!step) return next();
      cookies.write(response, { demo_step: params.number, demo_ent: step.as });
      const link = `/demo/ent/as/${step.as}`;
      sendRedirect(response, { portal: '/demo/ent', link, school: `${link}?page=school` }[step.start]);
    });
}
