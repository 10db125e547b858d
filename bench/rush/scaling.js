/** Two workers against one. */
import { setTimeout as sleep } from 'node:timers/promises';
import { gradePushes, withWorkers } from './grading.js';
import { CORES } from './processes.js';

/** A new worker needs about so many pushes until V8 has compiled its hot code. */
export const SCALING_WARM_UPS = 8;
const TEAMS_IN_A_ROUND = 12;
/** For a worker that goes on, to catch up with its timers. */
const SETTLE_MS = 500;

function runOnly(workers, chosen) {
  for (const worker of workers) {
    process.kill(worker.pid, chosen.includes(worker) ? 'SIGCONT' : 'SIGSTOP');
  }
}

/**
 * A virtual core's speed can change by half from one minute to the next, so the sides take short
 * turns. Each worker grades the first push of half the teams alone, and between those turns both
 * grade the same teams' second pushes. With one push a team in a turn, none is superseded.
 */
async function measureRound(server, plan, workers, teams) {
  const [firsts, seconds] = [0, 1].map((index) =>
    teams.map((team) => plan.pushes.filter((push) => push.team === team)[index]),
  );
  const turn = (name, chosen, pushes) =>
    gradePushes(server, `${name}-${teams[0]}`, plan, {
      pushes,
      graders: chosen.length,
      onReady: () => (runOnly(workers, chosen), sleep(SETTLE_MS)),
    });
  const half = (side) => firsts.filter((_, index) => index % 2 === side);
  const first = await turn('first', [workers[0]], half(0));
  const both = await turn('both', workers, seconds);
  const second = await turn('second', [workers[1]], half(1));
  return { first, both, second };
}

export function measureScaling(server, plan, sample) {
  const start = { cores: CORES, pushesEach: SCALING_WARM_UPS };
  return withWorkers(server, 'scaling', plan, start, async (workers) => {
    // An even number, so that no turn is empty.
    const teams = Array.from({ length: sample - (sample % 2) }, (_, team) => team);
    const rounds = [];
    try {
      while (teams.length > 0) {
        rounds.push(await measureRound(server, plan, workers, teams.splice(0, TEAMS_IN_A_ROUND)));
      }
    } finally {
      runOnly(workers, workers);
    }
    return rounds;
  });
}
