// Node starts a program by forking, after which each page that it writes to faults once more. That
// would be nine in ten of a grading process's page faults, so a small shell is kept to do the forking.
import { type ChildProcess, spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { Socket } from 'node:net';
import { Reply } from './reply.js';
import { limitFiles, quote, withInput } from './shell-words.js';

export interface Command {
  words: readonly string[];
  /** No process list shows it. */
  env: NodeJS.ProcessEnv;
  input?: Uint8Array;
  /** In place of `input`. It spares a process where the input is long. */
  inputFile?: string;
  /** A process that writes a larger file is ended. */
  maxFileBytes?: number;
  onOutput: (chunk: Buffer) => void;
  /** Ends the program with all that it has started. */
  signal?: AbortSignal;
}

export interface Ending {
  /** As a shell gives it: 127 for a missing program, and 128 more than a signal's number. */
  status: number;
  /** The tail of standard error. */
  errors: string;
}

const MAX_IDLE = 2;
const KILLED = 137;
/** A shell refuses other names, and keeps a few for itself. */
const SETTABLE = /^(?!(OPTIND|E?UID|PPID|SHELLOPTS|BASH\w*)$)[A-Za-z_]\w*$/;
/** Ends the shell's process group when a pipe from us closes, so that nothing outlives even SIGKILL. */
const WATCHER = '{ read -r _ <&3; kill -s KILL 0; } & exec 3<&-\n';

const idle = new Set<Launcher>();

/** Runs a program on the host, in a process group that is not ours and with no terminal. */
export async function launch(command: Command): Promise<Ending> {
  command.signal?.throwIfAborted();
  const [launcher = new Launcher()] = idle;
  return launcher.run(command);
}

function commandLine(
  { words, env, input, inputFile, maxFileBytes }: Command,
  mark: string,
): Buffer {
  const variables = Object.entries(env).flatMap(([name, value]) =>
    value !== undefined && SETTABLE.test(name) ? `${name}=${quote(value)} ` : [],
  );
  // A shell starts a simple command without copying itself. Only a limit needs a subshell.
  const program = maxFileBytes
    ? `(${limitFiles(maxFileBytes)} && ${variables.join('')}${words.map(quote).join(' ')})`
    : `${variables.join('')}${words.map(quote).join(' ')}`;
  const line = input ? withInput(program, input) : `${program} <${quote(inputFile ?? '/dev/null')}`;
  return Buffer.from(`${line}; echo '${mark}'$? >&2; printf '${mark}'\n`, 'latin1');
}

function hasTerminal(): boolean {
  const fields = readFileSync('/proc/self/stat', 'utf8').replace(/^.*\) /s, '');
  return fields.split(' ')[4] !== '0';
}

class Launcher {
  readonly #shell: ChildProcess;
  readonly #pipes: Partial<ChildProcess['stdio']>;
  #running?: { reply: Reply; end: (status: number) => void };
  #killed = false;

  constructor() {
    // `timeout 0` only makes a process group. Node could make one only with a new session, which
    // Linux would schedule regardless of a worker's low priority.
    const shell = (this.#shell = spawn('timeout', ['0', 'sh'], {
      cwd: '/',
      env: { PATH: process.env.PATH },
      detached: hasTerminal(),
      stdio: ['pipe', 'pipe', 'pipe', 'pipe'],
    }));
    // A process that has run out of file descriptors gets none.
    this.#pipes = shell.stdio ?? [];
    shell.on('error', ({ message }) => this.#running?.reply.addErrors(message));
    shell.once('exit', () => this.#kill());
    shell.once('close', () => this.#running?.end(KILLED));
    shell.stdout?.on('data', (chunk: Buffer) => this.#hear((reply) => reply.addOutput(chunk)));
    shell.stderr?.setEncoding('utf8').on('data', (text: string) => {
      this.#hear((reply) => reply.addErrors(text));
    });
    // If the shell has gone, `close` tells.
    shell.stdin?.on('error', () => undefined).write(WATCHER);
  }

  async run(command: Command): Promise<Ending> {
    const reply = new Reply(command.onOutput);
    const abort = (): void => this.#kill();
    try {
      idle.delete(this);
      this.#keepNodeAlive(true);
      this.#shell.stdin?.write(commandLine(command, reply.mark));
      command.signal?.addEventListener('abort', abort);
      const status = await new Promise<number>((end) => (this.#running = { reply, end }));
      // A program that failed may have left helpers behind.
      if (status !== 0) this.#kill();
      return { status, errors: reply.errors };
    } finally {
      this.#running = undefined;
      command.signal?.removeEventListener('abort', abort);
      this.#keepNodeAlive(false);
      if (this.#killed || idle.size >= MAX_IDLE) this.#kill();
      else idle.add(this);
    }
  }

  #hear(add: (reply: Reply) => void): void {
    // Whatever still speaks after its command has ended must not be heard by the next.
    if (!this.#running) return this.#kill();
    const { reply, end } = this.#running;
    add(reply);
    if (reply.status !== undefined && !this.#killed) end(reply.status);
  }

  #keepNodeAlive(alive: boolean): void {
    const pipes = this.#pipes.filter((pipe) => pipe instanceof Socket);
    for (const handle of [this.#shell, ...pipes]) {
      if (alive) handle.ref();
      else handle.unref();
    }
  }

  #kill(): void {
    if (this.#killed) return;
    this.#killed = true;
    idle.delete(this);
    // If the group does not exist yet, the watcher ends it once it does.
    this.#pipes[3]?.destroy();
    try {
      if (this.#shell.pid) process.kill(-this.#shell.pid, 'SIGKILL');
    } catch {
      // It has ended by itself.
    }
  }
}
