export { bareClassName, byLevel, classKey, levelOf, levelsUp, nearClass, yearsDown } from './class-name';
export {
  byLoginKey,
  detailsOf,
  groupsOf,
  hasLeft,
  idsOf,
  isAddedByHand,
  isConfirmed,
  isEnrolled,
  isLocal,
  isMerged,
  isPresent,
  sortedNames,
  sourceGroups,
  type EnrolledPupil,
  type EnrolmentState,
  type PresentState,
  type PupilDetails,
  type PupilKind,
} from './enrolled-pupil';
export { codeOf, CommandError, defineRefusals, messageOf, Refusal, type RefusalKind } from './errors';
export { groupBy } from './group-by';
export { groupByName, NameIndex } from './identity/name-index';
export { aliasesAfter, judgeListing, judgeSignIn, THE_SAME_CHILD, type Ruling } from './identity/policy';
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
export { fullName, listName, nameWords, schoolLabel, shownNames, type Names } from './names';
export { remembering } from './remembering';
export { fold, isLongerThan, textOf, tidy, truncate } from './text';
export { DAY, HOUR, isoDate, MINUTE, notBefore, schoolYearStart, SECOND } from './time';
export { digest, drawBytes, randomToken, sameToken } from './tokens';
export { hasUaiShape, isUai, normaliseUai, serves } from './uai';
export { isLoopback, isSecureUrl, parseUrl, withQuery } from './urls';
export { childrenNamed, decodeXml, escapeXml, isXmlReference, XmlError, XmlReader, type XmlElement } from './xml';
