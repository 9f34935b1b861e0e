export type CasVersion = 1 | 2 | 3;

const VALIDATION_PATHS = { 1: 'validate', 2: 'serviceValidate', 3: 'p3/serviceValidate' };

const withoutFinalSlash = (url: string) => url.replace(/\/+$/, '');

export const usualLoginUrl = (casUrl: string) => `${withoutFinalSlash(casUrl)}/login`;

export const usualValidateUrl = (casUrl: string, version: CasVersion) =>
  `${withoutFinalSlash(casUrl)}/${VALIDATION_PATHS[version]}`;
