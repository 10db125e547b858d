import { expect, it, vi } from 'vitest';
import { poll } from './poll.js';

const HOUR_MS = 3_600_000;

it('steps once more for all wakings in a pause, and once more for one in a step', async () => {
  let steps = 0;
  const onError = vi.fn();
  const step = async () => void (++steps === 2 && polling.wake());
  const polling = poll(HOUR_MS, step, onError);
  for (let i = 0; i < 5; i++) polling.wake();
  expect(steps).toBe(1);
  await vi.waitFor(() => expect(steps).toBe(3), { timeout: 30_000 });
  await polling.stop();
  expect(steps).toBe(3);
  expect(onError).not.toHaveBeenCalled();
});
