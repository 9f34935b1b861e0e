import { pagesIn } from '../../platform';

export const page = pagesIn(__dirname);
