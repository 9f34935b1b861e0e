export { bareClassName, byLevel, classKey, levelOf, levelsUp, nearClass, yearsDown } from './class-name';
export { codeOf, CommandError, defineRefusals, ignoreRefusal, messageOf, Refusal, type RefusalKind } from './errors';
export { groupBy, idsOf, uniqueBy } from './lists';
export {
  MAX_CLASS_LENGTH,
  MAX_GROUPS,
  MAX_KEY_LENGTH,
  MAX_LOGIN_LENGTH,
  MAX_NAME_LENGTH,
  MAX_ORIGIN_LENGTH,
  MAX_SIECLE_ID_LENGTH,
} from './lengths';
export { accountName, localKey, loginKey, normaliseLogin, type KeyedOrigin } from './login-key';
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
export { remembering } from './remembering';
export { fold, isLongerThan, textOf, tidy, truncate } from './text';
export { DAY, HOUR, isoDate, MINUTE, notBefore, schoolYearStart, SECOND } from './time';
export { digest, drawBytes, randomToken, sameToken } from './tokens';
export { hasUaiShape, isUai, normaliseUai, serves } from './uai';
export { isLoopback, isSecureUrl, parseUrl, withQuery } from './urls';
export { childrenNamed, decodeXml, escapeXml, isXmlReference, XmlError, XmlReader, type XmlElement } from './xml';
