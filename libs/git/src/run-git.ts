import { spawn } from 'node:child_process';

/** The message names the cause and is fit to show to the team. */
export class GitError extends Error {
  override readonly name = 'GitError';

  constructor(
    message: string,
    /** Trying again cannot help. */
    readonly permanent = false,
  ) {
    super(message);
  }
}

const INHERITED = /^(PATH|HOME|SSH_AUTH_SOCK|GIT_SSH_COMMAND|GIT_SSL_CA\w+|(https?|no)_proxy)$/i;

/**
 * Git reads none of the operator's configuration, credential helpers included. Settings go through
 * the environment because, unlike arguments, other users cannot list it.
 */
export function gitEnvironment(config: Record<string, string> = {}): NodeJS.ProcessEnv {
  const env: NodeJS.ProcessEnv = {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => INHERITED.test(name))),
    LC_ALL: 'C',
    GIT_CONFIG_NOSYSTEM: '1',
    GIT_CONFIG_GLOBAL: '/dev/null',
    GIT_TERMINAL_PROMPT: '0',
    GIT_NO_REPLACE_OBJECTS: '1',
    GIT_ALLOW_PROTOCOL: 'file:http:https:ssh:git',
  };
  const settings = Object.entries({
    'core.hooksPath': '/dev/null',
    'gc.auto': '0',
    'maintenance.auto': 'false',
    ...config,
  });
  settings.forEach(([key, value], i) => {
    env[`GIT_CONFIG_KEY_${i}`] = key;
    env[`GIT_CONFIG_VALUE_${i}`] = value;
  });
  return { ...env, GIT_CONFIG_COUNT: String(settings.length) };
}

export interface GitOptions {
  env?: NodeJS.ProcessEnv;
  input?: string | Uint8Array;
  timeoutMs?: number;
  maxOutputBytes?: number;
  /**
   * For a download. Git and its helpers are ended when a file that they write passes this size, a
   * multiple of 512, or if we die.
   */
  maxFileBytes?: number;
}

const MIB = 1024 * 1024;
const KEPT_ERROR_CHARS = 1500;

/**
 * A shell round Git bounds the files that it writes. It also ends the whole group when its pipe from
 * us closes, so that no fetch from a silent host outlives a killed worker.
 */
function guard(maxFileBytes: number): string[] {
  const script = [
    `ulimit -f ${maxFileBytes / 512}`,
    '{ read -r _ <&3; kill -s KILL 0; } & watcher=$!',
    '"$@" 3<&-; status=$?',
    '{ kill $watcher; wait; } 2>/dev/null; exit $status',
  ];
  // `timeout 0` only makes a process group. Node could make one only with a new session, which Linux
  // would schedule regardless of our low priority.
  return ['timeout', '0', 'sh', '-c', script.join('\n'), 'sh'];
}

/** Runs Git on one repository and gives its output. */
export function git(gitDir: string, args: string[], options: GitOptions = {}): Promise<Buffer> {
  const { env = gitEnvironment(), timeoutMs = 60_000, maxOutputBytes = 64 * MIB } = options;
  const prefix = options.maxFileBytes ? guard(options.maxFileBytes) : [];
  const [program = '', ...rest] = [...prefix, 'git', '--git-dir', gitDir, ...args];
  const child = spawn(program, rest, {
    env,
    cwd: '/',
    stdio: ['pipe', 'pipe', 'pipe', 'pipe'],
  });
  return new Promise((resolve, reject) => {
    let failure: GitError | undefined;
    const abort = (error: GitError): void => {
      failure ??= error;
      try {
        if (child.pid) process.kill(prefix.length > 0 ? -child.pid : child.pid, 'SIGKILL');
      } catch {
        // It has ended by itself.
      }
    };
    const timer = setTimeout(
      () => abort(new GitError(`Git did not finish within ${timeoutMs / 1000} s.`)),
      timeoutMs,
    );
    const output: Buffer[] = [];
    let outputBytes = 0;
    child.stdout.on('data', (chunk: Buffer) => {
      outputBytes += chunk.length;
      if (outputBytes <= maxOutputBytes) output.push(chunk);
      else
        abort(
          new GitError(
            `Git’s listing of the commit is longer than the limit of ${maxOutputBytes / MIB} MiB, so it cannot be graded.`,
            true,
          ),
        );
    });
    let errors = '';
    child.stderr.on('data', (chunk: Buffer) => {
      errors = (errors + chunk.toString()).slice(-KEPT_ERROR_CHARS);
    });
    // If Git exits without reading, its status tells why.
    child.stdin.on('error', () => undefined).end(options.input);
    child.once('error', reject).once('close', (code, signal) => {
      clearTimeout(timer);
      if (code === 0 && !failure) resolve(Buffer.concat(output));
      else reject(failure ?? new GitError(errors.trim() || `Git ended with ${signal ?? code}.`));
    });
  });
}
