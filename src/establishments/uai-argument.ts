import { checkUai } from '../basics';
import { asParser } from '../platform';

export const uaiArgument = asParser(checkUai);
