import type { SomeSettings } from '../origin-settings';

/** Sets of ordinary options. An origin stores the options, and not the preset's name. */
export const PRESETS = {
  gar: {
    protocol: 3,
    loginAttribute: 'IDO',
    roleAttribute: ['PRO'],
    schoolAttribute: ['UAI'],
    lastNameAttribute: ['NOM'],
    firstNameAttribute: ['PRE'],
    emailAttribute: ['P_MEL'],
    classAttribute: ['DIV'],
    groupAttribute: ['GRO'],
    labelSeparator: '##',
    openSchools: true,
    admitNameless: true,
    admitTeachers: true,
    sessionHours: 6,
  },
} satisfies Record<string, SomeSettings>;

export type PresetName = keyof typeof PRESETS;
