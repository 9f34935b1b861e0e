export { bareClassName, classKey, nearClass, yearsDown } from './class-name';
export {
  detailsOf,
  idsOf,
  isAddedByHand,
  isConfirmed,
  isLocal,
  isPresent,
  type EnrolledPupil,
  type PupilDetails,
  type PupilKind,
} from './enrolled-pupil';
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
export { isAnotherChild, isNearName, nameWords } from './likeness';
export { accountName, isVoidKey, localKey, loginKey, normaliseLogin, VOID_KEY, type KeyedOrigin } from './login-key';
export { fullName, nameKey, schoolLabel, type Names } from './names';
export { nearNameFinder } from './near-names';
export { remembering } from './remembering';
export { fold, isLongerThan, textOf, tidy, truncate } from './text';
export { DAY, HOUR, isoDate, MINUTE, notBefore, schoolYearStart, SECOND } from './time';
export { digest, drawBytes, randomToken, sameToken } from './tokens';
export { hasUaiShape, isUai, normaliseUai, serves } from './uai';
export { isLoopback, isSecureUrl, parseUrl, withQuery } from './urls';
export { childrenNamed, decodeXml, escapeXml, isXmlReference, XmlError, XmlReader, type XmlElement } from './xml';
