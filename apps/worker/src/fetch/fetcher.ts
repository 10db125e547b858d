import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { type Commit, GitError, type RemoteRepository } from '#git';
import { type Consumer, Queues } from '#queue';
import { Database, Dispatcher, Metrics, type Row, snapshotPush, Vault } from '#store';
import { BackgroundPool } from '../background/background-pool.js';
import { WorkerConfig } from '../config.js';
import { hasScratchSpace } from '../scratch-space.js';
import type { FetchRequest, FetchResult } from './fetching-child.js';

const CHILD = new URL('./fetching-child.js', import.meta.url);
/** Fetching mostly waits, and a push is safe from a force-push only once it is stored. */
const CONCURRENT_FETCHES = 4;

@Injectable()
export class Fetcher implements OnModuleInit, OnModuleDestroy {
  readonly #pool = new BackgroundPool<FetchRequest, FetchResult>('fetching', CHILD);
  #consumer?: Consumer;

  constructor(
    @Inject(Database) private readonly db: Database,
    @Inject(Queues) private readonly queues: Queues,
    @Inject(Dispatcher) private readonly dispatcher: Dispatcher,
    @Inject(Vault) private readonly vault: Vault,
    @Inject(Metrics) private readonly metrics: Metrics,
    @Inject(WorkerConfig) private readonly config: WorkerConfig,
  ) {}

  onModuleInit(): void {
    this.#consumer = this.queues.consume('fetch', CONCURRENT_FETCHES, async ({ pushId }) => {
      if (!(await hasScratchSpace())) return;
      const timed = this.metrics.fetches.startTimer();
      const done = await snapshotPush(this.db, pushId, (team, commit) => this.#fetch(team, commit));
      if (!done) return;
      const { teamId, error } = done;
      const durationMs = Math.round(timed({ outcome: error ? 'failed' : 'stored' }) * 1000);
      await this.dispatcher.dispatchTeam(teamId);
      const made = await this.db.submission.findMany({ where: { pushId }, select: { id: true } });
      const facts = { submissionIds: made.map(({ id }) => id), pushId, teamId, durationMs };
      if (error) this.config.log.warn({ ...facts, cause: error.message }, 'A fetch failed');
      else this.config.log.info(facts, 'Fetched');
    });
  }

  async onModuleDestroy(): Promise<void> {
    await this.#consumer?.close();
    await this.#pool.close();
  }

  async #fetch(team: Row.Team, commit: string): Promise<Commit> {
    const stallSeconds = this.config.gitSilenceSeconds;
    const result = await this.#pool.ask({ remote: this.#remoteOf(team), commit, stallSeconds });
    if ('failure' in result) throw new GitError(result.failure, result.permanent);
    return result;
  }

  /** From the team's record, never from a delivery. */
  #remoteOf({ repositoryUrl, gitSecretSealed }: Row.Team): RemoteRepository {
    const credentials = gitSecretSealed ? this.vault.open(gitSecretSealed) : undefined;
    return { url: repositoryUrl ?? '', credentials };
  }
}
