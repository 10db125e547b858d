import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { readdir, readFile, realpath } from 'node:fs/promises';
import { delimiter, dirname, isAbsolute, join } from 'node:path';
import { promisify } from 'node:util';

const run = promisify(execFile);

/** Debian and Ubuntu keep each major version in a folder here, and none on the PATH. */
const DEBIAN_ROOT = '/usr/lib/postgresql';

/** In order of preference: the PATH, and then Debian's versions from the newest. */
export async function postgresFolders(
  path = process.env.PATH ?? '',
  debianRoot = DEBIAN_ROOT,
): Promise<string[]> {
  const versions = await readdir(debianRoot).catch(() => []);
  versions.sort((a, b) => b.localeCompare(a, 'en', { numeric: true }));
  return [
    ...path.split(delimiter).filter((folder) => isAbsolute(folder)),
    ...versions.map((version) => join(debianRoot, version, 'bin')),
  ];
}

async function serverIn(folder: string): Promise<{ bin: string; major: string } | undefined> {
  try {
    const program = await realpath(join(folder, 'postgres'));
    const { stdout } = await run(program, ['--version'], { cwd: '/' });
    const major = /\(PostgreSQL\) (\d+)/.exec(stdout)?.[1];
    return major ? { bin: dirname(program), major } : undefined;
  } catch {
    return undefined;
  }
}

/** The folder of `postgres` and `initdb`. A cluster opens only with the major version that made it. */
export async function findPostgres(cluster: string, folders: readonly string[]): Promise<string> {
  const versionFile = join(cluster, 'PG_VERSION');
  const needed = existsSync(versionFile) ? (await readFile(versionFile, 'utf8')).trim() : undefined;
  const others = new Set<string>();
  for (const folder of folders) {
    const server = await serverIn(folder);
    if (!server) continue;
    if (needed === undefined || server.major === needed) return server.bin;
    others.add(server.major);
  }
  if (needed === undefined) {
    throw new Error(
      'No PostgreSQL server is installed. Install the package postgresql, or set DATABASE_URL.',
    );
  }
  const found = others.size > 0 ? `only version ${[...others].join(' and ')}` : 'none';
  throw new Error(
    `${cluster} opens only with PostgreSQL ${needed}, and ${found} was found. Install the package ` +
      `postgresql-${needed}, or put that version's bin folder on the PATH. The data is unchanged.`,
  );
}
