import { pagesIn } from '../platform';

/** A school's pages share their partials, and so one folder. */
export const page = pagesIn(__dirname);
