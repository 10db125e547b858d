import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { chown, mkdir, readFile, readlink, realpath, rename, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { findPostgres, postgresFolders } from './postgres-programs.js';
import { choosePostgresUser, type PostgresUser } from './postgres-user.js';
import { type Service, startService } from './service.js';

const run = promisify(execFile);

export function postgresUrl(socketFolder: string, database = 'postgres'): string {
  const host = encodeURIComponent(join(socketFolder, 'postgres'));
  return `postgresql://tickmark@localhost/${database}?host=${host}`;
}

async function makeOwnFolder(folder: string, { uid, gid }: PostgresUser): Promise<void> {
  await mkdir(folder, { recursive: true, mode: 0o700 });
  await chown(folder, uid, gid);
}

/** Works in another folder, so that an interruption leaves no half of a cluster behind. */
async function initialise(
  cluster: string,
  initdb: string,
  user: PostgresUser,
  durable: boolean,
): Promise<void> {
  const unfinished = `${cluster}.new`;
  await rm(unfinished, { recursive: true, force: true });
  await makeOwnFolder(unfinished, user);
  const [program = '', ...args] = [...user.prefix, initdb, '--pgdata', unfinished];
  // Trust is safe: there is no TCP port, and the socket lies in a private folder.
  args.push('--username=tickmark', '--auth=trust', '--encoding=UTF8', '--locale=C');
  if (!durable) args.push('--no-sync');
  await run(program, args, { cwd: '/', env: { PATH: process.env.PATH, TZ: 'UTC' } });
  await rename(unfinished, cluster);
}

/** Ends a server that outlived a killed Tickmark. Its folder tells it from a reused process id. */
async function stopStale(cluster: string): Promise<void> {
  const pidFile = join(cluster, 'postmaster.pid');
  if (!existsSync(pidFile) || !existsSync('/proc/self')) return;
  const pid = Number.parseInt(await readFile(pidFile, 'utf8'));
  const isRunning = async (): Promise<boolean> => {
    const link = (name: string): Promise<string> => readlink(`/proc/${pid}/${name}`);
    const [folder, program] = await Promise.all([link('cwd'), link('exe')]).catch(() => []);
    return folder === cluster && /\/postgres( \(deleted\))?$/.test(program ?? '');
  };
  if (await isRunning()) process.kill(pid, 'SIGINT');
  while (await isRunning()) await sleep(50);
  await rm(pidFile, { force: true });
}

interface PostgresOptions {
  /** The caller has claimed it, so a server that runs there belongs to nobody. */
  dataFolder: string;
  socketFolder: string;
  /** False gives up safety in a power cut for speed, for data that is thrown away. */
  durable?: boolean;
}

export async function startPostgres(options: PostgresOptions): Promise<Service> {
  const { socketFolder, durable = true } = options;
  const dataFolder = await realpath(options.dataFolder);
  const cluster = join(dataFolder, 'postgres');
  const programs = await findPostgres(cluster, await postgresFolders());
  const postgres = join(programs, 'postgres');
  const user = choosePostgresUser([dataFolder, postgres]);

  await stopStale(cluster);
  if (!existsSync(cluster)) await initialise(cluster, join(programs, 'initdb'), user, durable);
  if ((await stat(cluster)).uid !== user.uid) {
    await run('chown', ['-R', `${user.uid}:${user.gid}`, cluster]);
  }
  const sockets = join(socketFolder, 'postgres');
  await makeOwnFolder(sockets, user);
  const settings = ['listen_addresses=', 'max_connections=200', `fsync=${durable}`];
  return startService({
    name: 'PostgreSQL',
    url: postgresUrl(socketFolder),
    prefix: user.prefix,
    command: [postgres, '-D', cluster, '-k', sockets, ...settings.flatMap((each) => ['-c', each])],
    ready: /database system is ready to accept connections/,
  });
}
