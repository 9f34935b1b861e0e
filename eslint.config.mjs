import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

// Imports run down this list; modules on one line do not import each other.
const LAYERS = [
  ['demo', 'personal-data'],
  ['sso', 'import', 'help'],
  ['accounts'],
  ['establishments', 'mail', 'sessions'],
  ['platform'],
  ['basics'],
];

const MODULES = LAYERS.flat();

/**
 * Only what must name every table may reach for an entity past a module's entry file. The pupils' model has an entry
 * file of its own, which loads neither Nest nor the database.
 */
const pastEntry = (butEntities) => ({
  regex: `^(\\.\\.?/)+(${MODULES.join('|')})/(?!pupils/model$)${butEntities ? '(?!.*\\.entity$)' : ''}`,
  message: "Import from the module's index.ts: see docs/architecture.md",
});

const restrict = (files, patterns) => ({ files: [files], rules: { 'no-restricted-imports': ['error', { patterns }] } });

/** The model is pure, and names are compared inside it alone. */
const pastModelEntry = { regex: '(^|/)model/', message: "Import from the model's index.ts" };
const outOfModel = {
  regex:
    '^(?!(\\./|\\.\\./)(?!\\.\\./)(?!(store|doors|journal|arrivals)/)|(\\.\\./)+(basics|refusals)$|uuid$|fastest-levenshtein$)',
  message: 'The model imports only itself, basics and the refusals',
};

const boundaries = [
  restrict('src/*.ts', [pastEntry(false)]),
  restrict('src/entities.ts', [pastEntry(true)]),
  ...LAYERS.flatMap((layer, depth) =>
    layer.map((module) => {
      const forbidden = LAYERS.slice(0, depth + 1)
        .flat()
        .filter((other) => other !== module);
      const upwards = forbidden.map((other) => ({
        regex: `^(\\.\\./)+${other}$`,
        message: `${module} may not import ${other}: see docs/architecture.md`,
      }));
      return restrict(`src/${module}/**/*.ts`, [...upwards, pastModelEntry, pastEntry(module === 'personal-data')]);
    }),
  ),
  restrict('src/accounts/pupils/model/**/*.ts', [outOfModel]),
];

export default defineConfig(
  { ignores: ['dist', 'coverage'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['src/**/assets/*.js'], languageOptions: { globals: globals.browser } },
  {
    files: ['src/**/*.ts', 'ormconfig.ts'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/no-extraneous-class': ['error', { allowWithDecorator: true }],
      '@typescript-eslint/no-confusing-void-expression': 'off',
      // Entities are classes for their decorators alone: their rows are plain objects.
      '@typescript-eslint/no-unsafe-class-instance-assignment': 'off',
      '@typescript-eslint/no-misused-spread': 'off',
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  boundaries,
  { files: ['test/support/*.js'], languageOptions: { globals: globals.jest } },
  {
    files: ['test/**/*.ts'],
    extends: [typescript.configs.recommended],
    rules: { '@typescript-eslint/no-explicit-any': 'off' },
  },
);
