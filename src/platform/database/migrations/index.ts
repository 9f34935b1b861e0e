import { SignIn1797840000000 } from './1797840000000-sign-in';

export const MIGRATIONS = [SignIn1797840000000];
