import { ComputedField } from '../../platform';

/** In CAS, a flag such as `renew` is on as soon as it is present. Some clients send `renew=false` to mean off. */
export const isSet = (flag: unknown) => flag !== undefined && flag !== 'false';

export const CasFlagField = () => ComputedField((sent, name) => isSet(sent[name]));
