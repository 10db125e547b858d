/** `npm run bench:rush`: a deadline's last minute, on loopback. docs/performance.md has the method. */
import { chmod, mkdtemp, rm } from 'node:fs/promises';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command, Option } from 'commander';
import { loadAssignment } from '#grading';
import { wholeNumber } from '../../apps/cli/dist/arguments.js';
import * as figures from './figures.js';
import { gradeBare, gradePushes, gradeRush, idleIntake, withWorkers } from './grading.js';
import { measurePaging } from './paging.js';
import { CORES } from './processes.js';
import { measureScaling, SCALING_WARM_UPS } from './scaling.js';
import { Server } from './server.js';
import { measureStorage } from './storage.js';
import { writeRepositories } from './trees.js';

const PARTS = ['rush', 'bare', 'scaling', 'paging'];

const options = new Command('npm run bench:rush --')
  .option('--teams <n>', 'teams, each of which pushes twice', wholeNumber(2, 1500), 150)
  .option('--seconds <n>', 'the time within which all pushes are sent', wholeNumber(1, 3600), 60)
  .option('--bare-every <n>', 'grade bare one in so many of the rush’s', wholeNumber(1, 10), 4)
  .option('--sample <n>', 'pushes for one worker against two', wholeNumber(2, 1500), 60)
  .option('--stored <n>', 'submissions for paging, against a tenth', wholeNumber(5000, 1e6), 1e5)
  .option('--assignment <name>', 'a shipped package', 'ses-4')
  .addOption(new Option('--skip <parts...>', 'parts to leave out').choices(PARTS).default([]))
  .parse()
  .opts();
if (CORES.length < 2) throw new Error('The benchmark needs two cores.');
const runs = (part) => !options.skip.includes(part);

async function withServer(data, use) {
  const server = await new Server().start(data);
  return use(server).finally(() => server.stop());
}

async function measureRush(server, plan, idleMs) {
  let before;
  const rush = await gradeRush(server, plan, async () => (before = await measureStorage(server)));
  figures.reportRush(rush, idleMs);
  figures.reportStorage(before, await measureStorage(server), rush);
  if (!runs('bare')) return;
  const graded = rush.graded
    .filter((_, index) => index % options.bareEvery === 0)
    .map(({ commit }) => plan.pushes.find((push) => push.commit === commit));
  figures.reportThroughput(rush, await gradeBare(plan, graded));
}

const folder = await mkdtemp(join(tmpdir(), 'tickmark-rush-'));
try {
  // PostgreSQL's user must be able to pass through.
  await chmod(folder, 0o711);
  const { teams, seconds, sample, stored, assignment: packageName } = options;
  const assignment = await loadAssignment(packageName);
  const write = (counts) => writeRepositories(assignment, folder, counts);
  const warmUpPushes = await write({ teams: 2 * SCALING_WARM_UPS, rounds: 1, firstSerial: 0 });
  const pushes = await write({ teams, rounds: 2, firstSerial: warmUpPushes.length });
  const plan = { packageName, seconds, pushes, warmUpPushes };
  figures.say('Machine', `2 cores of ${cpus()[0].model}, Node ${process.version}`);
  figures.say(
    'Rush',
    `${pushes.length} pushes of ${packageName} from ${teams} teams in ${seconds} s`,
  );

  const idleMs =
    runs('rush') && (await withServer(join(folder, 'idle'), (idle) => idleIntake(idle, plan)));
  await withServer(join(folder, 'data'), async (server) => {
    if (runs('rush')) await measureRush(server, plan, idleMs);
    if (runs('scaling')) {
      figures.reportScaling(await measureScaling(server, plan, Math.min(sample, teams)));
    }
    if (!runs('paging')) return;
    const { graded } = await withWorkers(server, 'paging', plan, { cores: [CORES[0]] }, () =>
      gradePushes(server, 'paging', plan, { pushes: pushes.slice(0, 1), graders: 1 }),
    );
    const sizes = [Math.round(stored / 10), stored];
    figures.reportPaging(await measurePaging(server, 'paging', graded[0], sizes), sizes);
  });
} finally {
  await rm(folder, { recursive: true, force: true });
}
