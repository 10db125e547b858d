import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import type { SimilarCode } from '#review';
import { Database, findAssignments, getAssignment, type Prisma, type Row, storable } from '#store';
import { WorkerConfig } from '../config.js';
import { Errands } from '../errands.js';
import { poll, type Polling } from '../poll.js';
import { StoredPackages } from '../stored-packages.js';
import { findComparedCode } from './compared-code.js';
import type { ComparisonRequest } from './comparing-thread.js';

/** A request wakes the workers. This finds a comparison that a worker has lost or put back. */
const POLL_MS = 10_000;
const LIMIT_MINUTES = 15;
const MAX_ATTEMPTS = 3;

type Outcome = Prisma.ComparisonUpdateInput;

async function compareInThread(
  request: ComparisonRequest,
  stop: AbortSignal,
): Promise<SimilarCode[]> {
  const thread = new Worker(new URL('./comparing-thread.js', import.meta.url), {
    workerData: request,
  });
  const limit = AbortSignal.timeout(LIMIT_MINUTES * 60_000);
  try {
    const answer = await once(thread, 'message', { signal: AbortSignal.any([stop, limit]) });
    return answer[0] as SimilarCode[];
  } catch (cause) {
    if (!limit.aborted) throw cause;
    throw new Error(`The comparison took more than ${LIMIT_MINUTES} minutes.`, { cause });
  } finally {
    await thread.terminate();
  }
}

/** Carries out the comparisons that staff ask for, one at a time. */
@Injectable()
export class Comparer implements OnModuleInit, OnModuleDestroy {
  #polling?: Polling;

  constructor(
    @Inject(Database) private readonly db: Database,
    @Inject(StoredPackages) private readonly packages: StoredPackages,
    @Inject(Errands) private readonly errands: Errands,
    @Inject(WorkerConfig) private readonly config: WorkerConfig,
  ) {}

  onModuleInit(): void {
    this.errands.on('compare', () => this.#polling?.wake());
    this.#polling = poll(
      POLL_MS,
      (signal) => this.#compareNext(signal),
      (err) => this.config.log.warn({ err }, 'A comparison of code was not stored'),
    );
  }

  async onModuleDestroy(): Promise<void> {
    await this.#polling?.stop();
  }

  async #compareNext(signal: AbortSignal): Promise<void> {
    const claim = await this.#claim();
    if (!claim) return;
    // Another may be waiting.
    this.#polling?.wake();
    const data = await this.#compare(claim, signal).catch(({ message }: Error): Outcome =>
      signal.aborted
        ? { state: 'queued', attempts: { decrement: 1 } }
        : { state: 'error', error: storable(message, 2000) },
    );
    const where = { id: claim.id, attempts: claim.attempts };
    await this.db.$transaction(async (tx) => {
      // Staff may have asked again, or another worker may have taken over.
      const { count } = await tx.comparison.updateMany({ where, data: { claimedUntil: null } });
      if (count > 0) await tx.comparison.update({ where, data });
    });
  }

  async #claim(): Promise<Row.Comparison | undefined> {
    const due = await this.db.comparison.findFirst({
      where: { OR: [{ state: 'queued' }, { state: 'running', claimedUntil: { lt: new Date() } }] },
      orderBy: { id: 'asc' },
    });
    if (!due) return undefined;
    const claimedUntil = new Date(Date.now() + (LIMIT_MINUTES + 1) * 60_000);
    const [claim] = await this.db.comparison.updateManyAndReturn({
      where: { id: due.id, attempts: due.attempts },
      data: { state: 'running', attempts: { increment: 1 }, claimedUntil },
    });
    return claim;
  }

  async #compare(claim: Row.Comparison, signal: AbortSignal): Promise<Outcome> {
    if (claim.attempts > MAX_ATTEMPTS) throw new Error('Its worker was lost in each attempt.');
    const assignment = await getAssignment(this.db, claim.assignmentId);
    const inputs = await findComparedCode(this.db, assignment, false);
    const teams = inputs.length;
    for (const earlier of await findAssignments(this.db, { id: { in: claim.against } })) {
      inputs.push(...(await findComparedCode(this.db, earlier, true)));
    }
    const packageFiles = await this.packages.filesOf(assignment.package, assignment.info.version);
    const pairs = await compareInThread({ packageFiles, inputs }, signal);
    const data = pairs.map(({ left, right, similarity, passages }) => ({
      leftId: left,
      rightId: right,
      similarity,
      passages: passages as unknown as Prisma.JsonArray,
    }));
    const earlierTeams = inputs.length - teams;
    return { state: 'done', teams, earlierTeams, pairs: { createMany: { data } } };
  }
}
