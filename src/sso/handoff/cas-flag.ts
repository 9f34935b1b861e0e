import { ComputedField } from '../../platform';

/** In CAS, a flag such as `renew` is on as soon as it is present. Some clients send `renew=false` to mean off. */
export const isFlagOn = (flag: unknown) => flag !== undefined && flag !== 'false';

export const CasFlagField = () => ComputedField((sent, name) => isFlagOn(sent[name]));
