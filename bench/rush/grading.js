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

/** Delivers pushes within so many seconds to new workers, and waits for the last result. */
export async function gradeOnWorkers(server, slug, plan, phase) {
  const { cores, pushes, seconds = 0, warmUpsEach = 1, onWarm } = phase;
  const workers = await server.startWorkers(cores);
  const count = workers.length;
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
  // Only the rush reports its memory, and a second core would sample for one worker free of charge.
  if (seconds === 0) clearInterval(sampling);
  try {
    const first = plan.warmUpPushes.slice(0, count * warmUpsEach);
    const deliveries = seconds > 0 ? WARM_UP_DELIVERIES : first.length;
    await warmUp(server, slug, plan.packageName, first, deliveries);
    const deliver = await server.createCourse(slug, plan.packageName, pushes);
    await server.drained(slug);
    await onWarm?.();
    const [startedAt, busyBefore] = [Date.now(), busySeconds()];
    const receipts = await deliverEvenly(deliver, pushes, seconds);
    const submissions = await server.drained(slug);
    const graded = submissions.filter(({ state }) => state === 'graded');
    const finishTimes = graded.map(({ finishedAt }) => finishedAt.getTime());
    const cpuSeconds = busySeconds() - busyBefore;
    return {
      receipts,
      submissions,
      graded,
      peak,
      cpuSeconds,
      perMinute: perMinute(startedAt, finishTimes, count),
    };
  } finally {
    clearInterval(sampling);
    await Promise.all(workers.map((worker) => worker.stop()));
  }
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
