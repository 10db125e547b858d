import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { archiveOf } from './archive.js';

const SOURCES = {
  'a-name-that-is-too-long-for-a-header.o': `int common; int data = 1; static int own;
    extern int elsewhere; int f(void) { return own++ + elsewhere; }`,
  'empty.o': '',
  'weak.o': '__attribute__((weak)) void odd(void) {} __asm__(".global absolute\\nabsolute = 5");',
};

it('has the members and the index that avr-ar gives', () => {
  const cwd = mkdtempSync(join(tmpdir(), 'archive-test-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const run = (program, args, input = '') => execFileSync(program, args, { cwd, input });
  const objects = Object.entries(SOURCES).map(([name, source]) => {
    run('avr-gcc', ['-fcommon', '-x', 'c', '-c', '-', '-o', name], source);
    return [name, readFileSync(join(cwd, name))];
  });
  run('avr-ar', ['rcs', 'theirs.a', ...Object.keys(SOURCES)]);
  writeFileSync(join(cwd, 'ours.a'), archiveOf(new Map(objects)));
  const [ours, theirs] = ['ours.a', 'theirs.a'].map((file) => [
    String(run('avr-nm', ['--print-armap', file])),
    run('avr-ar', ['p', file]),
  ]);
  expect(ours).toEqual(theirs);
  expect(ours[0]).toContain('odd in weak.o');
});
