import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { treeOf } from '../../test/trees.js';
import { readSourceTree } from './read-source-tree.js';
import { assembleSourceTree, treeDigest, TreeLimitError } from './source-tree.js';

const MIB = 1 << 20;
const entry = (path, sizeBytes = 1) => ({ path, sizeBytes, regular: true });
const many = (count, name, sizeBytes = 1) =>
  Array.from({ length: count }, (_, n) => entry(`${n}${name}`, sizeBytes));

function folderWith(files) {
  const dir = fs.mkdtempSync(join(tmpdir(), 'tree-test-'));
  onTestFinished(() => fs.rmSync(dir, { recursive: true }));
  for (const [path, contents] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(dir, path)), { recursive: true });
    fs.writeFileSync(join(dir, path), contents);
  }
  return dir;
}

it('keeps what a build can need, and only the names of the rest', async () => {
  const kept = { 'a: b/main.c': 'c', 'platformio.ini': 'ini', 'font.txt': 'text' };
  const named = {
    'sheet.pdf': '%PDF',
    'libx.a': '!<arch>',
    '.pio/build/x.c': 'c',
    program: '\x7fELF\0\0\0',
  };
  const dir = folderWith({ ...kept, ...named, '.git/config': 'git' });
  fs.symlinkSync('font.txt', join(dir, 'link.h'));
  execFileSync('mkfifo', [join(dir, 'pipe.c')]);
  const empty = [...Object.keys(named), 'link.h', 'pipe.c'].map((path) => [path, '']);
  const tree = await readSourceTree(dir);
  expect(
    Object.fromEntries([...tree].map(([path, bytes]) => [path, Buffer.from(bytes).toString()])),
  ).toEqual({
    ...kept,
    ...Object.fromEntries(empty),
  });
});

it('takes gigabytes of documents and a committed .pio without reading them', async () => {
  const listing = [...many(100, '.pdf', 50 * MIB), ...many(20_000, '/.pio/x.c'), entry('main.c')];
  const read = vi.fn(async (entries) => entries.map(() => Buffer.from('x')));
  expect((await assembleSourceTree(listing, read)).size).toBe(listing.length);
  expect(read.mock.calls).toEqual([[[entry('main.c')]]]);
});

it.each([
  [/more than 50000 files/, many(50_001, '.txt')],
  [/more than 5000 source files/, many(5001, '.c')],
  [/big.c is larger than 4 MiB/, [entry('big.c', 4 * MIB + 1)]],
  [/together are larger than 32 MiB/, many(9, '.c', 4 * MIB)],
  [/more than 40 folders deep/, [entry(`${'a/'.repeat(40)}x.c`)]],
  [/longer than 1024 bytes/, [entry(`${'a'.repeat(200)}/`.repeat(6) + 'x')]],
  [/name over 255 bytes/, [entry('ä'.repeat(128))]],
  [/not a path inside/, [entry('a/../../x.c')]],
  [/both a file and a folder/, [entry('a'), entry('a/b.c')]],
])('refuses before reading anything: %s', async (message, listing) => {
  const read = vi.fn();
  const refusal = assembleSourceTree(listing, read);
  await expect(refusal).rejects.toThrow(message);
  await expect(refusal).rejects.toThrow(TreeLimitError);
  expect(read).not.toHaveBeenCalled();
});

it('refuses a folder that is too deep', async () => {
  await expect(readSourceTree(folderWith({ [`${'a/'.repeat(60)}x.c`]: '' }))).rejects.toThrow(
    /deep/,
  );
});

it('digests names and contents, not their order', () => {
  const digests = [
    { a: 'x', b: 'y' },
    { b: 'y', a: 'x' },
    { a: 'xy', b: '' },
    { a: 'x', c: 'y' },
  ].map((files) => treeDigest(treeOf(files)));
  expect(digests[0]).toBe(digests[1]);
  expect(new Set(digests).size).toBe(3);
});
