import { setTimeout as sleep } from 'node:timers/promises';
import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { type Consumer, Queues } from '#queue';
import {
  type Claim,
  claimRun,
  Database,
  failRun,
  finishRun,
  getAssignment,
  getSnapshot,
  type Graded,
  MAX_RUN_ATTEMPTS,
  Metrics,
  outlastOutage,
  renewClaim,
} from '#store';
import { BackgroundPool } from '../background/background-pool.js';
import { WorkerConfig } from '../config.js';
import { hasScratchSpace } from '../scratch-space.js';
import { StoredPackages } from '../stored-packages.js';
import type { GradingRequest } from './grading-child.js';

const CHILD = new URL('./grading-child.js', import.meta.url);
const RENEWALS_PER_CLAIM = 5;
/** A finished grade is worth keeping through a restart of PostgreSQL. */
const STORE_PATIENCE_MS = 60_000;
const MAX_REST_MS = 8000;
/** Every step of a grade has its own limit. This one only ends a fault of ours. */
const GRADE_LIMIT_MINUTES = 10;

@Injectable()
export class Grader implements OnModuleInit, OnModuleDestroy {
  readonly #pool = new BackgroundPool<GradingRequest, Omit<Graded, 'settings'>>('grading', CHILD);
  #consumer?: Consumer;
  #restMs = 0;

  constructor(
    @Inject(Database) private readonly db: Database,
    @Inject(Queues) private readonly queues: Queues,
    @Inject(StoredPackages) private readonly packages: StoredPackages,
    @Inject(Metrics) private readonly metrics: Metrics,
    @Inject(WorkerConfig) private readonly config: WorkerConfig,
  ) {}

  onModuleInit(): void {
    this.#pool.warmUp();
    this.#consumer = this.queues.consume('grade', this.config.concurrency, async ({ runId }) => {
      if (!(await hasScratchSpace())) return;
      const claim = await claimRun(this.db, runId, this.config.claimSeconds);
      if (!claim) return;
      await this.#attempt(claim);
      // A broken worker fails quickly, and without a rest would take every run from the sound ones.
      if (this.#restMs > 0) await sleep(this.#restMs);
    });
  }

  async onModuleDestroy(): Promise<void> {
    await this.#consumer?.close();
    await this.#pool.close();
  }

  async #attempt(claim: Claim): Promise<void> {
    const { submission, runId, attempt } = claim;
    const log = this.config.log.child({ submissionId: submission.id, runId, attempt });
    const { claimSeconds } = this.config;
    log.info('Grading');
    const started = performance.now();
    const timed = this.metrics.grades.startTimer();
    const abort = new AbortController();
    const renewal = setInterval(
      () => {
        if (performance.now() - started > GRADE_LIMIT_MINUTES * 60_000) {
          abort.abort(new Error(`Grading took more than ${GRADE_LIMIT_MINUTES} minutes.`));
        }
        renewClaim(this.db, claim, claimSeconds).then(
          (held) => held || abort.abort(new Error('The run was taken over or withdrawn.')),
          (err: unknown) => log.warn({ err }, 'The claim was not renewed'),
        );
      },
      (claimSeconds * 1000) / RENEWALS_PER_CLAIM,
    );
    try {
      if (attempt > MAX_RUN_ATTEMPTS) {
        throw new Error(`${MAX_RUN_ATTEMPTS} attempts failed, and the last one’s worker was lost.`);
      }
      const graded = await this.#grade(claim, abort.signal);
      const stored = await outlastOutage(this.db, STORE_PATIENCE_MS, () =>
        finishRun(this.db, claim, graded),
      );
      const durationMs = Math.round(timed({ outcome: 'graded' }) * 1000);
      this.#restMs = 0;
      log.info({ score: graded.report.score, stored, durationMs }, 'Graded');
    } catch (err) {
      log.error({ err }, 'Grading failed');
      timed({ outcome: 'failed' });
      this.#restMs = Math.min(this.#restMs * 2 || 250, MAX_REST_MS);
      await failRun(this.db, claim, (err as Error).message);
    } finally {
      clearInterval(renewal);
    }
  }

  async #grade(
    { submission, snapshotDigest, regradeId }: Claim,
    signal: AbortSignal,
  ): Promise<Graded> {
    const { package: name, info, settings } = await getAssignment(this.db, submission.assignmentId);
    const regrade = regradeId
      ? await this.db.regrade.findUnique({ where: { id: regradeId } })
      : null;
    const packageFiles = await this.packages.filesOf(name, regrade?.packageVersion ?? info.version);
    const tree = await getSnapshot(this.db, snapshotDigest);
    const request = { tree, packageFiles, settings, cacheDir: this.config.cacheDir };
    return { ...(await this.#pool.ask(request, signal)), settings };
  }
}
