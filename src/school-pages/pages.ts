import { pagesIn } from '../platform';

export const sendPage = pagesIn(__dirname);
