export { bareClassName } from './class-name';
export { codeOf, CommandError, defineRefusals, messageOf, Refusal } from './errors';
export { groupBy } from './group-by';
export {
  MAX_CLASS_LENGTH,
  MAX_KEY_LENGTH,
  MAX_LOGIN_LENGTH,
  MAX_NAME_LENGTH,
  MAX_ORIGIN_LENGTH,
  MAX_SIECLE_ID_LENGTH,
} from './lengths';
export { accountName, localKey, loginKey, normaliseLogin, type KeyedOrigin } from './login-key';
export { fullName, nameKey, schoolLabel, type Names } from './names';
export { fold, isLongerThan, textOf, tidy, truncate } from './text';
export { DAY, HOUR, isoDate, MINUTE, notBefore, SECOND } from './time';
export { digest, randomToken, sameToken } from './tokens';
export { hasUaiShape, isUai, normaliseUai } from './uai';
export { isLoopback, isSecureUrl, parseUrl, withQuery } from './urls';
export { childrenNamed, decodeXml, escapeXml, XmlError, XmlReader, type XmlElement } from './xml';
