import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Each layer may import only from those after it. */
const LAYERS = ['tools', 'rt', 'drivers', 'modem'];

const forbid = (files, group, message) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns: [{ group, message }] }] },
});
const above = (layer) => LAYERS.slice(0, LAYERS.indexOf(layer)).map((name) => `**/${name}/**`);
const ONE_WAY = `Imports point one way: ${LAYERS.join(' → ')}.`;

export default defineConfig(
  { ignores: ['dist', 'build'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['index.ts', ...LAYERS.map((layer) => `${layer}/**/*.ts`)],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': 'error',
    },
  },
  forbid(['rt/**'], above('rt'), ONE_WAY),
  forbid(['drivers/**'], above('drivers'), ONE_WAY),
  forbid(
    ['modem/**'],
    [...above('modem'), 'node:*', '!node:module'],
    `${ONE_WAY} The modem has no files, sockets, threads or clocks.`,
  ),
  {
    files: ['modem/**'],
    rules: {
      'no-restricted-globals': ['error', 'Date', 'performance', 'setTimeout', 'setInterval'],
      'no-restricted-properties': ['error', { object: 'Math', property: 'random' }],
    },
  },
);
