import { pagesIn } from '../../platform/web/pages';

export const sendPage = pagesIn(__dirname);
