/** The phases that deliver and grade pushes. */
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { busySeconds, CORES, residentBytes, spawnOn } from './processes.js';

const BARE = fileURLToPath(new URL('./bare.js', import.meta.url));
const WARM_UP_DELIVERIES = 200;

/** The graders end at different times. The mean of their ends leaves that idle tail out. */
function perMinute(startedAt, finishTimes, graders) {
  const ends = finishTimes.toSorted((a, b) => a - b).slice(-graders);
  const meanEnd = ends.reduce((sum, end) => sum + end, 0) / ends.length;
  return (60_000 * finishTimes.length) / (meanEnd - startedAt);
}

/** Each push leaves at its own time, however long the ones before it take. */
function deliverEvenly(deliver, pushes, seconds) {
  const gapMs = (1000 * seconds) / pushes.length;
  return Promise.all(pushes.map((push, index) => sleep(index * gapMs).then(() => deliver(push))));
}

/** So that no phase is charged with the start of a process or with compiling the harnesses. */
async function warmUp(server, slug, packageName, pushes, deliveries) {
  const deliver = await server.createCourse(`${slug}-warm-up`, packageName, pushes);
  for (let i = 0; i < deliveries; i++) await deliver(pushes[i % pushes.length]);
}

/** The rush's deliveries, to a server with no worker. */
export async function idleIntake(server, plan) {
  await warmUp(server, 'idle', plan.packageName, plan.warmUpPushes.slice(0, 2), WARM_UP_DELIVERIES);
  const deliver = await server.createCourse('idle', plan.packageName, plan.pushes);
  return (await deliverEvenly(deliver, plan.pushes, plan.seconds)).map(({ intakeMs }) => intakeMs);
}

/** Starts a worker on each core, and warms them up with so many pushes for each. */
export async function withWorkers(server, slug, plan, { cores, pushesEach = 1, deliveries }, use) {
  const workers = await server.startWorkers(cores);
  try {
    const pushes = plan.warmUpPushes.slice(0, workers.length * pushesEach);
    await warmUp(server, slug, plan.packageName, pushes, deliveries ?? pushes.length);
    await server.drained(slug);
    return await use(workers);
  } finally {
    await Promise.all(workers.map((worker) => worker.stop()));
  }
}

/** Delivers pushes within so many seconds to a new course, and waits for the last result. */
export async function gradePushes(server, slug, plan, { pushes, graders, seconds = 0, onReady }) {
  const deliver = await server.createCourse(slug, plan.packageName, pushes);
  await onReady?.();
  const [startedAt, busyBefore] = [Date.now(), busySeconds()];
  const receipts = await deliverEvenly(deliver, pushes, seconds);
  const submissions = await server.drained(slug);
  const graded = submissions.filter(({ state }) => state === 'graded');
  const finishTimes = graded.map(({ finishedAt }) => finishedAt.getTime());
  return {
    receipts,
    submissions,
    graded,
    cpuSeconds: busySeconds() - busyBefore,
    perMinute: perMinute(startedAt, finishTimes, graders),
  };
}

/** All pushes, to a worker on each core. The memory of the server and the workers is sampled. */
export function gradeRush(server, plan, onReady) {
  const start = { cores: CORES, deliveries: WARM_UP_DELIVERIES };
  return withWorkers(server, 'rush', plan, start, async (workers) => {
    const peak = { server: 0, worker: 0, total: 0 };
    const sampling = setInterval(() => {
      const [own, ...others] = [server.process, ...workers].map(({ pid }) => residentBytes(pid));
      peak.server = Math.max(peak.server, own);
      peak.worker = Math.max(peak.worker, ...others);
      peak.total = Math.max(
        peak.total,
        others.reduce((sum, bytes) => sum + bytes, own),
      );
    }, 1000);
    const phase = { pushes: plan.pushes, seconds: plan.seconds, graders: workers.length, onReady };
    const rush = await gradePushes(server, 'rush', plan, phase).finally(() =>
      clearInterval(sampling),
    );
    return { ...rush, peak };
  });
}

/** Gives the throughput, and each report's digest by commit. */
export async function gradeBare({ packageName, warmUpPushes }, pushes) {
  const stdio = ['ignore', 'inherit', 'inherit', 'ipc'];
  const graders = CORES.map((core) => spawnOn([core], [BARE, packageName], { stdio }));
  const ask = async (grader, push) => {
    grader.send(push);
    return (await once(grader, 'message'))[0];
  };
  await Promise.all(
    graders.map(async (grader, index) => {
      await once(grader, 'message');
      await ask(grader, warmUpPushes[index]);
    }),
  );
  const [waiting, digests, finishTimes, startedAt] = [pushes.values(), new Map(), [], Date.now()];
  await Promise.all(
    graders.map(async (grader) => {
      for (const push of waiting) {
        digests.set(push.commit, await ask(grader, push));
        finishTimes.push(Date.now());
      }
      grader.disconnect();
    }),
  );
  return { digests, perMinute: perMinute(startedAt, finishTimes, graders.length) };
}
