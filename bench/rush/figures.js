/** Turns the measurements into lines to print, and judges the targets. */
const percentile = (values, percent) =>
  values.toSorted((a, b) => a - b)[Math.ceil((values.length * percent) / 100) - 1];
const spread = (values, unit) =>
  [50, 99, 100]
    .map((percent) => `p${percent} ${percentile(values, percent).toFixed(1)} ${unit}`)
    .join(', ');
const mib = (bytes) => `${Math.round(bytes / 2 ** 20)} MiB`;
const kb = (bytes) => `${(bytes / 1000).toFixed(1)} kB`;

export function say(label, text) {
  console.log(`${label.padEnd(38)} ${text}`);
}

function judge(label, value, { atLeast = -Infinity, atMost = Infinity }) {
  const met = value >= atLeast && value <= atMost;
  const target = atMost < Infinity ? `at most ${atMost}` : `at least ${atLeast}`;
  say(label, `${Number(value.toFixed(2))} (target: ${target}) ${met ? 'met' : 'MISSED'}`);
  if (!met) process.exitCode = 1;
}

/** A push is lost unless it is stored, and graded or superseded by a graded push of its team. */
function countLost({ receipts, submissions, graded }) {
  const byId = new Map(submissions.map((submission) => [submission.id, submission]));
  const isSafe = ({ state, snapshotDigest, teamId, pushedAt }) =>
    state === 'graded' ||
    (state === 'superseded' &&
      snapshotDigest &&
      graded.some((other) => other.teamId === teamId && other.pushedAt > pushedAt));
  return (
    receipts.length -
    new Set(receipts.map(({ id }) => byId.get(id)).filter((one) => one && isSafe(one))).size
  );
}

export function reportRush(rush, idleMs) {
  const { receipts, graded, peak } = rush;
  const loadedMs = receipts.map(({ intakeMs }) => intakeMs);
  const waits = graded.map(({ pushedAt, finishedAt }) => (finishedAt - pushedAt) / 1000);
  const programs = graded.flatMap(({ firmware }) => Object.values(firmware));
  say('Pushes', `${receipts.length} acknowledged, ${graded.length} graded`);
  judge('Pushes lost', countLost(rush), { atMost: 0 });
  judge('Programs that two pushes share', programs.length - new Set(programs).size, { atMost: 0 });
  say('Intake, idle', spread(idleMs, 'ms'));
  say('Intake, in the rush', spread(loadedMs, 'ms'));
  judge('Intake p99, rush to idle', percentile(loadedMs, 99) / percentile(idleMs, 99), {
    atMost: 5,
  });
  say('Time to result', spread(waits, 's'));
  say('Processor time per graded push', `${(rush.cpuSeconds / graded.length).toFixed(2)} s`);
  say(
    'Peak memory',
    `${mib(peak.total)}: server ${mib(peak.server)}, a worker ${mib(peak.worker)}`,
  );
}

export function reportStorage(before, after, { receipts, graded }) {
  const each = (part, count) => kb((after[part] - before[part]) / count);
  const content = (sizes) => sizes.sources + sizes.reports + sizes.firmware;
  const rest = after.total - content(after) - (before.total - content(before));
  say(
    'Storage per push',
    `sources ${each('sources', receipts.length)}, rows and indexes ${kb(rest / receipts.length)}`,
  );
  say(
    'Storage per graded push, in addition',
    `report ${each('reports', graded.length)}, firmware ${each('firmware', graded.length)}`,
  );
}

export function reportThroughput(workers, bare) {
  const differing = workers.graded.filter(
    ({ commit, reportDigest }) =>
      bare.digests.has(commit) && bare.digests.get(commit) !== reportDigest,
  );
  judge('Reports that differ from bare grading', differing.length, { atMost: 0 });
  say(
    'Grades a minute',
    `${workers.perMinute.toFixed(1)} in the rush, ${bare.perMinute.toFixed(1)} bare`,
  );
  judge('Throughput, rush to bare', workers.perMinute / bare.perMinute, { atLeast: 0.8 });
}

/** One worker's rate is the mean of the two cores', which is what two would have each at best. */
function scalingOf(rounds) {
  const [first, both, second] = ['first', 'both', 'second'].map((name) => {
    const turns = rounds.map((round) => round[name]);
    const total = (part) => turns.reduce((sum, turn) => sum + part(turn), 0);
    const minutes = total(({ graded, perMinute }) => graded.length / perMinute);
    return total(({ graded }) => graded.length) / minutes;
  });
  return { first, second, both, ratio: (2 * both) / (first + second) };
}

export function reportScaling(rounds) {
  const { first, second, both, ratio } = scalingOf(rounds);
  const alone = `${first.toFixed(1)} and ${second.toFixed(1)} with each worker alone`;
  say('Grades a minute', `${alone}, ${both.toFixed(1)} with both`);
  say('Two to one, by round', rounds.map((one) => scalingOf([one]).ratio.toFixed(2)).join(', '));
  judge('Throughput, two workers to one', ratio, { atLeast: 1.7 });
}

export function reportPaging(pages, sizes) {
  const both = (times) => times.map((ms) => `${ms.toFixed(1)} ms`).join(', ');
  console.log(`A page with ${sizes.join(' and with ')} submissions stored:`);
  for (const [label, times] of Object.entries(pages)) say(`  ${label}`, both(times));
  const ratios = Object.values(pages).map(([small, large]) => large / small);
  judge('Worst page, large to small', Math.max(...ratios), { atMost: 2 });
}
