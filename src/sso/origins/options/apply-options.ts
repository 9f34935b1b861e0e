import { CommandError } from '../../../basics';
import type { Keyring } from '../../../platform';
import { SECRET_PURPOSE } from '../../oidc-client/oidc-settings';
import type { ConfiguredOrigin } from '../origin-connection.entity';
import type { OptionValue, OriginSettings } from '../origin-settings';
import { takesValue } from './option-entry';
import { entryOf, OPTION_KEYS, type OptionKey } from './origin-options';
import { PRESETS, type PresetName } from './presets';

/** Values that have passed their checks. An empty one asks for the option's default. */
type OptionValues = { [Key in OptionKey]?: OptionValue<Key> | '' };

/** What the operator asks of an origin. */
export type GivenOptions = OptionValues & { preset?: PresetName };

/** An origin that is being added has no settings yet. */
type OriginToChange = Omit<ConfiguredOrigin, 'settings'> & { settings?: OriginSettings };

const keysOfProtocol = (protocol: 'cas' | 'oidc') => OPTION_KEYS.filter((key) => entryOf(key).scope === protocol);

const hasValue = (value: unknown) => (Array.isArray(value) ? value.length > 0 : !!value);

/** Returns the origin with the options applied. Those that were not given keep their value. */
export function applyOptions(origin: OriginToChange, given: GivenOptions, keyring: Keyring): ConfiguredOrigin {
  const { name = origin.name, caseSensitive = origin.caseSensitive, schools = origin.schools, ...others } = given;
  const { preset, ...givenSettings } = others;
  const presetSettings = preset ? PRESETS[preset] : {};
  return {
    ...origin,
    name: name || origin.id,
    caseSensitive: !!caseSensitive,
    schools: schools && schools.length > 0 ? schools : null,
    settings: mergeSettings({ ...origin.settings, ...presetSettings }, inStoredForm(givenSettings, keyring)),
  };
}

/** Encrypts the client secret. It and the certificates are long, so they go after the other settings. */
function inStoredForm(given: OptionValues, keyring: Keyring): OptionValues {
  const { sealedClientSecret: clearSecret, ca, ...others } = given;
  const stored: OptionValues = others;
  if (clearSecret) stored.sealedClientSecret = keyring.seal(SECRET_PURPOSE, clearSecret);
  if (ca !== undefined) stored.ca = ca;
  return stored;
}

/** An origin has one protocol. Giving `--cas-url` to an OpenID origin drops its OpenID settings, and the reverse. */
function mergeSettings(before: OptionValues, given: OptionValues): OriginSettings {
  const merged = { ...before, ...given };
  if (!merged.casUrl && !merged.oidcIssuer) {
    throw new CommandError('USAGE', "required option '--cas-url' or '--oidc-issuer' not specified");
  }
  const isOidc = !given.casUrl && !!merged.oidcIssuer;

  const otherProtocolKeys = keysOfProtocol(isOidc ? 'cas' : 'oidc');
  const misplaced = otherProtocolKeys.find((key) => hasValue(given[key]));
  if (misplaced) {
    throw new CommandError('USAGE', `${entryOf(misplaced).flag} is not for ${isOidc ? 'an OpenID' : 'a CAS'} origin`);
  }
  refuseMissingOptions(merged, isOidc);

  const kept = Object.entries(merged).filter(
    ([key, value]) => hasValue(value) && !otherProtocolKeys.includes(key as OptionKey),
  );
  return Object.fromEntries(kept) as unknown as OriginSettings;
}

function refuseMissingOptions(settings: OptionValues, isOidc: boolean): void {
  const missing = keysOfProtocol(isOidc ? 'oidc' : 'cas').filter((key) => isRequired(key) && !settings[key]);
  if (!missing.length) return;
  const addressFlag = entryOf(isOidc ? 'oidcIssuer' : 'casUrl').flag;
  const missingFlags = missing.map((key) => entryOf(key).flag);
  throw new CommandError('USAGE', `${addressFlag} needs ${missingFlags.join(' and ')}`);
}

function isRequired(key: OptionKey): boolean {
  const entry = entryOf(key);
  return takesValue(entry) && !!entry.required;
}
