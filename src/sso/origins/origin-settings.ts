import { PROFILE_FIELDS, type AttributeNames } from '../protocol/profile';
import { takesValue, type OptionScope } from './options/option-entry';
import { entryOf, type ORIGIN_OPTIONS, type OptionKey } from './options/origin-options';

// These types are computed from the table of options. A new option needs no change here.

type Entries = typeof ORIGIN_OPTIONS;

/** The keys of the entries that look like `Shape`. */
type KeysLike<Shape> = { [Key in OptionKey]: Entries[Key] extends Shape ? Key : never }[OptionKey];

/** What an option's check returns. A switch has no check, and is a boolean. */
export type OptionValue<Key extends OptionKey> = Entries[Key] extends { check: (text: string) => infer Value }
  ? Value
  : boolean;

/** The type of an option's default, which is `undefined` if it has none. */
type DefaultValue<Entry> = Entry extends { default: infer Default }
  ? ResultOrSelf<Default>
  : Entry extends { offDescription: string }
    ? false
    : undefined;
type ResultOrSelf<Default> = Default extends (settings: never) => infer Result ? Result : Default;

type OptionalSettings<Scope extends OptionScope> = { [Key in KeysLike<{ scope: Scope }>]?: OptionValue<Key> };
type RequiredSettings<Scope extends OptionScope> = {
  [Key in KeysLike<{ scope: Scope; required: true }>]: OptionValue<Key>;
};
/** Lets code read the other protocol's settings, and find them undefined. */
type AbsentSettings<Scope extends OptionScope> = Partial<Record<KeysLike<{ scope: Scope }>, undefined>>;

export type CasOriginSettings = OptionalSettings<'common' | 'cas'> & RequiredSettings<'cas'> & AbsentSettings<'oidc'>;
export type OidcOriginSettings = OptionalSettings<'common' | 'oidc'> & RequiredSettings<'oidc'> & AbsentSettings<'cas'>;

/** What is stored, as JSON. It holds no defaults: `settingOf` adds them. */
export type OriginSettings = CasOriginSettings | OidcOriginSettings;

/** Any of the settings, of either protocol. */
export type SomeSettings = OptionalSettings<'common' | 'cas' | 'oidc'>;

export const speaksOidc = (settings: OriginSettings): settings is OidcOriginSettings => !!settings.oidcIssuer;

/** The value of an option at an origin that has not set it. */
export function defaultOf(settings: SomeSettings, key: OptionKey): unknown {
  const entry = entryOf(key);
  if (!takesValue(entry)) return false;
  if (typeof entry.default === 'function') return entry.default(settings as never);
  if (settings.oidcIssuer && entry.addedForOidc && Array.isArray(entry.default)) {
    return [...entry.default, ...entry.addedForOidc];
  }
  return entry.default;
}

/** A setting as it applies: the stored value, or else its default. */
export function settingOf<Key extends keyof SomeSettings>(settings: SomeSettings, key: Key) {
  const value = settings[key] ?? defaultOf(settings, key);
  return value as OptionValue<Key> | DefaultValue<Entries[Key]>;
}

export function attributeNamesOf(settings: OriginSettings): AttributeNames {
  const entries = PROFILE_FIELDS.map((field) => [field, settingOf(settings, `${field}Attribute`)]);
  return Object.fromEntries(entries) as AttributeNames;
}
