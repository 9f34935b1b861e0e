import { valuesOf, type CasAttributes } from '../cas-client/cas-attributes';
import { mendSlips } from '../cas-client/slips';
import { PROFILE_FIELDS, type ProfileField, type PropertyMap } from '../origins/origin-settings';

/** What an ENT said of someone, whatever the protocol: every attribute, and the values found for each field. */
export type EntProfile = Record<ProfileField, string[]> & { attributes: CasAttributes };

export function profileOf(attributes: CasAttributes, propertyMap: PropertyMap): EntProfile {
  const profile = { attributes } as EntProfile;
  for (const field of PROFILE_FIELDS)
    profile[field] = valuesOf(attributes, propertyMap[field]).map(mendSlips).filter(Boolean);
  return profile;
}
