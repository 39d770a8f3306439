const js = require('@eslint/js');
const { defineConfig } = require('eslint/config');
const globals = require('globals');
const typescript = require('typescript-eslint');

const useClock = 'Flight code takes all time from its Clock.';

module.exports = defineConfig(
  { ignores: ['dist', 'coverage', '.cache'] },
  { linterOptions: { noInlineConfig: true }, languageOptions: { globals: globals.node } },
  js.configs.recommended,
  {
    files: ['{protos,managers,src,bench}/**/*.ts'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/no-unnecessary-condition': ['error', { allowConstantLoopConditions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  { files: ['test/**/*.ts'], extends: [typescript.configs.recommended] },
  { files: ['test/**'], languageOptions: { globals: globals.jest } },
  {
    files: ['managers/**/*.ts', 'src/{board,adcs,ops,link}/**/*.ts'],
    rules: {
      'no-restricted-globals': [
        'error',
        ...['setTimeout', 'setInterval', 'performance'].map((name) => ({ name, message: useClock })),
      ],
      'no-restricted-properties': ['error', { object: 'Date', property: 'now', message: useClock }],
      'no-restricted-imports': [
        'error',
        { patterns: [{ group: ['node:timers*', 'node:perf_hooks'], message: useClock }] },
      ],
    },
  },
);
