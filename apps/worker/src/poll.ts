import { setTimeout as sleep } from 'node:timers/promises';

/** However often a polling is woken, it pauses this long after each step. */
const LEAST_PAUSE_MS = 250;

export interface Polling {
  /** Cuts the pause short, or the next one if a step is in hand. */
  wake(): void;
  /** Aborts the step in hand, and waits for it. */
  stop(): Promise<void>;
}

/** Repeats a step that looks for work in the database, with a pause after each. */
export function poll(
  pauseMs: number,
  step: (signal: AbortSignal) => Promise<void>,
  onError: (error: unknown) => void,
): Polling {
  const stopping = new AbortController();
  const { signal } = stopping;
  let waking = new AbortController();
  const pause = (ms: number, until: AbortSignal): Promise<void> =>
    sleep(ms, undefined, { signal: until }).catch(() => undefined);
  const polling = (async (): Promise<void> => {
    while (!signal.aborted) {
      waking = new AbortController();
      await step(signal).catch((error: unknown) => signal.aborted || onError(error));
      await Promise.all([
        pause(pauseMs, waking.signal),
        pause(Math.min(pauseMs, LEAST_PAUSE_MS), signal),
      ]);
    }
  })();
  return {
    wake: () => waking.abort(),
    stop() {
      stopping.abort();
      waking.abort();
      return polling;
    },
  };
}
