import { pagesIn } from '../platform';

/** The teachers' pages share their partials, and so one folder. */
export const page = pagesIn(__dirname);
