import { spawn, spawnSync } from 'node:child_process';

export interface Service {
  url: string;
  pid: number;
  /** Resolves with the end of the service's output when it has exited, for whatever reason. */
  exited: Promise<string>;
  stop(): Promise<void>;
}

export type Command = readonly [string, ...string[]];

export function succeeds([program, ...args]: Command): boolean {
  return spawnSync(program, args, { stdio: 'ignore', cwd: '/' }).status === 0;
}

let canTie: boolean | undefined;

/** A prefix for a command, by which Linux signals it when this process dies, even by SIGKILL. */
export function tiedToThisProcess(signal: 'INT' | 'KILL'): string[] {
  const tie = ['setpriv', '--pdeathsig', signal] as const;
  canTie ??= succeeds([...tie, 'true']);
  return canTie ? [...tie] : [];
}

interface ServiceSpec {
  name: string;
  url: string;
  /** Changes the user. It comes first, as that change would clear the parent-death signal. */
  prefix?: readonly string[];
  command: Command;
  /** What the service prints once it takes connections. */
  ready: RegExp;
}

const KEPT_OUTPUT_CHARS = 4000;

/** PostgreSQL and Redis both take SIGINT as the order to shut down cleanly and at once. */
export async function startService(spec: ServiceSpec): Promise<Service> {
  const [program = '', ...args] = [
    ...(spec.prefix ?? []),
    ...tiedToThisProcess('INT'),
    ...spec.command,
  ];
  // In its own process group, Ctrl-C does not reach it before the work in hand has drained.
  const child = spawn(program, args, {
    cwd: '/',
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
    env: { PATH: process.env.PATH, LC_ALL: 'C' },
  });
  let output = '';
  const exited = new Promise<string>((resolve) => {
    child.once('error', (error) => resolve(error.message));
    child.once('close', () => resolve(output.trim()));
  });
  await new Promise<void>((resolve, reject) => {
    const read = (chunk: Buffer): void => {
      output += chunk.toString();
      if (spec.ready.test(output)) resolve();
      output = output.slice(-KEPT_OUTPUT_CHARS);
    };
    child.stdout.on('data', read);
    child.stderr.on('data', read);
    void exited.then((cause) => reject(new Error(`${spec.name} did not start:\n${cause}`)));
  });
  const stop = async (): Promise<void> => {
    child.kill('SIGINT');
    await exited;
  };
  return { url: spec.url, pid: child.pid ?? 0, exited, stop };
}
