import fc from 'fast-check';
import { expect, it } from 'vitest';
import { treeOf } from '../../firmware/test/trees.js';
import { places, review } from '../test/reviewing.js';
import { REVIEW_RULES } from './reviewer.js';
import { unreviewedFiles } from './syntax/parse.js';
import { toPlainC } from './syntax/plain-c.js';

const SYNTAX_RULES = REVIEW_RULES.filter((rule) => rule !== 'cppcheck');
const PIECES = [
  ...[
    'void f(int a)',
    '{',
    '}',
    '(',
    ')',
    ';',
    '\n',
    '\n',
    ' ',
    '/*',
    '*/',
    '//',
    '"',
    "'",
    '\\',
    'é😀',
  ],
  ...[
    'ISR(X_vect)',
    'ATOMIC_BLOCK(A)',
    'PROGMEM',
    '\n#if 0\n',
    '\n#else\n',
    '\n#endif\n',
    '\n#define A ',
  ],
  ...[
    'if (a == true)',
    'else',
    'return true;',
    'PORTB = 42',
    'typedef',
    '(*p)',
    'case 7:',
    '<<<<<<< HEAD',
  ],
];
const garbage = fc
  .array(fc.constantFrom(...PIECES), { maxLength: 60, size: 'max' })
  .map((p) => p.join(''));

it('keeps every line where it is when it prepares text for the parser', () => {
  const lineLengths = (text) => text.split('\n').map((line) => line.length);
  fc.assert(
    fc.property(garbage, (text) => {
      expect(lineLengths(toPlainC(text).code)).toEqual(lineLengths(text));
    }),
    { seed: 1, numRuns: 500 },
  );
});

it('reviews any text, and points only at lines that exist', async () => {
  await fc.assert(
    fc.asyncProperty(garbage, async (text) => {
      for (const rule of SYNTAX_RULES) {
        const findings = await review(
          rule,
          { 'a.c': text, 'a.h': text },
          { names: ['PORTB', 'f'] },
        );
        for (const { line } of findings.flatMap(({ evidence }) => evidence)) {
          expect(line).toBeLessThanOrEqual(text.split('\n').length);
        }
      }
    }),
    { seed: 1, numRuns: 150 },
  );
});

it('finds the same lines however a file was saved', async () => {
  const text = '/* Größe */\r\nvoid f(void) {\r\n  wait(30);\r\n}';
  for (const bytes of [
    Buffer.from(text, 'latin1'),
    Buffer.from(`\ufeff${text}`),
    Buffer.from(`\ufeff${text}`, 'utf16le'),
  ]) {
    expect(await places('magic-numbers', { 'a.c': bytes })).toEqual({
      'magic-numbers/a': ['a.c:3'],
    });
  }
});

it('passes over what is too deep or too large, and reviews the rest', async () => {
  const files = {
    'deep.c': `void f(void) { x = ${'('.repeat(20_000)}30${')'.repeat(20_000)}; }`,
    'large.c': 'void f(void) { wait(30); }\n'.repeat(10_000),
    'small.c': 'void f(void) { wait(30); }',
  };
  for (const rule of SYNTAX_RULES) await review(rule, files);
  expect(unreviewedFiles(treeOf(files), Object.keys(files))).toEqual(['large.c']);
  expect(await places('magic-numbers', files)).toEqual({ 'magic-numbers/small': ['small.c:1'] });
});
