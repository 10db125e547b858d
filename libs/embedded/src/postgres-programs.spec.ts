import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { findPostgres, postgresFolders } from './postgres-programs.js';

// Stand-ins that only tell their version, since a machine rarely has several real ones.
const root = realpathSync(mkdtempSync(join(tmpdir(), 'tickmark programs-')));
afterAll(() => rmSync(root, { recursive: true }));
const at = (path: string) => join(root, path);
function write(path: string, text: string) {
  mkdirSync(dirname(at(path)), { recursive: true });
  writeFileSync(at(path), text, { mode: 0o755 });
}
for (const [folder, script] of Object.entries({
  'debian/9.6/bin': 'echo "postgres (PostgreSQL) 9.6.24"',
  'debian/15/bin': 'echo "postgres (PostgreSQL) 15.18 (Debian 15.18-0+deb12u1)"',
  'debian/17/bin': 'echo "postgres (PostgreSQL) 17.2 (Debian 17.2-1)"',
  own: 'echo "postgres (PostgreSQL) 16.4"',
  broken: 'exit 127',
})) {
  write(`${folder}/postgres`, `#!/bin/sh\n${script}\n`);
}
write('debian/18/bin/psql', 'A client comes without a server.');
mkdirSync(at('links'));
symlinkSync(at('own/postgres'), at('links/postgres'));

async function find(clusterVersion: number | undefined, path: string, debian = 'debian') {
  const cluster = `cluster-${clusterVersion}`;
  if (clusterVersion) write(`${cluster}/PG_VERSION`, `${clusterVersion}\n`);
  return findPostgres(at(cluster), await postgresFolders(path, at(debian)));
}

it("makes a new cluster with the server on the PATH, or else with Debian's newest", async () => {
  expect(await find(undefined, `${at('broken')}:${at('links')}`)).toBe(at('own'));
  expect(await find(undefined, '')).toBe(at('debian/17/bin'));
  expect(await postgresFolders('.::bin', at('nowhere'))).toEqual([]);
});

it('opens a cluster with the version that made it, though a newer one has come', async () => {
  expect(await find(15, at('own'))).toBe(at('debian/15/bin'));
});

it('names the version that is missing', async () => {
  await expect(find(18, at('own'), 'nowhere')).rejects.toThrow(
    /only with PostgreSQL 18, and only version 16 was found. Install the package postgresql-18/,
  );
  await expect(find(undefined, '', 'nowhere')).rejects.toThrow(/No PostgreSQL server is installed/);
});
