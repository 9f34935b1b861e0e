// Start with README.md. Nothing here knows Nest, the database or the clock, and names are compared nowhere else.

export * from './change';
export * from './decide/admission';
export * from './decide/divisions';
export { changeLogins } from './decide/logins';
export * from './decide/merging';
export * from './decide/mode';
export { purge } from './decide/purge';
export * from './decide/sign-in';
export * from './decide/take-in';
export * from './decide/transitions';
export * from './draft';
export * from './enrolment';
export * from './enrolment-set';
export * from './erasure';
export * from './invariants';
export * from './match/answers';
export * from './match/hints';
export * from './match/match';
export { isWithinReach } from './match/other-schools';
export { looksLikeWholeSchool } from './match/progress';
export * from './match/verdict';
export { lateTransfers } from './results';
export { carryOver, conflictsWith, type Field } from './undo/fields';
export * from './undo/split';
export * from './undo/reversal';
export { renamingsIn } from './undo/todays-names';
