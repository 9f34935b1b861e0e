export {
  bareClassName,
  byLevel,
  classKey,
  findOtherSpelling,
  ClassNames,
  levelOf,
  levelsUp,
  yearsDown,
} from './class-name';
export {
  codeOf,
  CommandError,
  defineRefusals,
  ignoreRefusal,
  messageOf,
  Refusal,
  type RefusalContext,
  type RefusalKind,
} from './errors';
export { longDate, longDateAndTime, parisDay, shortDate, shortDateAndTime } from './french-dates';
export { faultInGivenLogin, REPLACEMENT_CHARACTER } from './given-login';
export {
  MAX_CLASS_LENGTH,
  MAX_EMAIL_LENGTH,
  MAX_GROUPS,
  MAX_KEY_LENGTH,
  MAX_LOGIN_LENGTH,
  MAX_NAME_LENGTH,
  MAX_ORIGIN_LENGTH,
  MAX_SIECLE_ID_LENGTH,
} from './lengths';
export { groupBy, mapLazily, idsOf, uniqueBy } from './lists';
export { localLoginKey, loginKey, normaliseAccountName, normaliseLogin, type KeyedOrigin } from './login-key';
export { memoise } from './memoise';
export {
  detailsOf,
  fullName,
  listName,
  nameWords,
  schoolLabel,
  shownNames,
  type Names,
  type PupilDetails,
} from './names';
export { hasWords, isSameWords, MAX_SEARCHED_NAMES_LENGTH, searchedNames, searchedText, searchWords } from './search';
export { counted, fold, forShell, isLongerThan, textOf, tidy, truncate } from './text';
export { DAY, delayUntil, HOUR, isoDate, isoDay, MINUTE, schoolYearStart, SECOND } from './time';
export { digest, randomToken, sameToken, takeRandomBytes } from './tokens';
export { hasUaiShape, isUai, normaliseUai, servesSchool } from './uai';
export { isLoopback, isSecureUrl, parseUrl, withQuery } from './urls';
export { checkIdentifier, checkName, checkUai, checkUrl, InvalidValue } from './value-checks';
export { childrenNamed, decodeXml, escapeXml, isXmlReference, XmlError, XmlReader, type XmlElement } from './xml';
