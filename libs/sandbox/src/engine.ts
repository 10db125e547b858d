import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { containerSandbox, NOBODY } from './container.js';
import { SandboxError, SOURCE_ROOT, type Sandbox } from './job.js';
import { findProgram } from './programs.js';

const REMOVE_TIMEOUT_MS = 30_000;

export function toolchainImage(env: NodeJS.ProcessEnv): string {
  return env.TICKMARK_TOOLCHAIN_IMAGE || 'tickmark-toolchain';
}

/** Runs jobs in the image that docker/toolchain.Dockerfile builds. */
export function engineSandbox(
  engine: 'docker' | 'podman',
  env: NodeJS.ProcessEnv = process.env,
): Sandbox {
  return containerSandbox(engine, (sourceFolder, limits) => {
    const program = findProgram(engine, env.PATH);
    if (!program) throw new SandboxError(`${engine} is not installed. Run "tickmark doctor".`);
    const name = `tickmark-build-${randomUUID()}`;
    // Room for a compiler, an assembler and the scratch files, so that the limit of each process,
    // which gives a message, is reached before the kernel kills one.
    const memory = 2 * limits.memoryBytes + 2 * limits.scratchBytes;
    return {
      env,
      words: [
        program,
        ...['run', '--rm', '--interactive', '--pull=never', `--name=${name}`, '--log-driver=none'],
        ...['--network=none', '--read-only', '--cap-drop=ALL', '--security-opt=no-new-privileges'],
        ...[`--user=${NOBODY}:${NOBODY}`, `--pids-limit=${limits.processes}`],
        ...[`--memory=${memory}`, `--memory-swap=${memory}`],
        `--tmpfs=/tmp:rw,noexec,nosuid,size=${limits.scratchBytes},mode=1777`,
        `--volume=${sourceFolder}:${SOURCE_ROOT}:ro,Z`,
        toolchainImage(env),
        // The engine outlives a killed worker, so the container also ends itself.
        ...['timeout', '--signal=KILL', String(limits.wallSeconds + 1), 'sh'],
      ],
      stop: () =>
        new Promise((resolve) => {
          const options = { env, timeout: REMOVE_TIMEOUT_MS };
          execFile(program, ['rm', '--force', name], options, () => resolve());
        }),
    };
  });
}
