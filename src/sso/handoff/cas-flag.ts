import { ComputedField } from '../../platform';

/** CAS flags such as `renew` count as set by their presence; some clients send `false` all the same. */
export const isSet = (flag: unknown) => flag !== undefined && flag !== 'false';

export const CasFlagField = () => ComputedField((sent, name) => isSet(sent[name]));
