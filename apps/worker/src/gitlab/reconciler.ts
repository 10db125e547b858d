import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import pLimit from 'p-limit';
import { closedFrom } from '#course';
import { GitlabClient, GitlabError } from '#gitlab';
import { announce, Database, Dispatcher, findAssignments, type Row, storable, Vault } from '#store';
import { WorkerConfig } from '../config.js';
import { Errands } from '../errands.js';
import { poll, type Polling } from '../poll.js';
import { reconcileProject } from './reconcile-project.js';

/** For a course whose turn has come. A request wakes the workers. */
const POLL_MS = 10_000;
const DAY_MS = 86_400_000;
const INTERVAL_MS = 300_000;
/** A course whose last deadline is this long past is looked at once a day. */
const DORMANT_AFTER_MS = 30 * DAY_MS;
const CONCURRENT_PROJECTS = 4;

/** GitLab never redelivers, so this asks it for each connected project's pushes. */
@Injectable()
export class Reconciler implements OnModuleInit, OnModuleDestroy {
  #polling?: Polling;

  constructor(
    @Inject(Database) private readonly db: Database,
    @Inject(Vault) private readonly vault: Vault,
    @Inject(Dispatcher) private readonly dispatcher: Dispatcher,
    @Inject(Errands) private readonly errands: Errands,
    @Inject(WorkerConfig) private readonly config: WorkerConfig,
  ) {}

  onModuleInit(): void {
    this.errands.on('reconcile', () => this.#polling?.wake());
    this.#polling = poll(
      POLL_MS,
      (signal) => this.#reconcileNext(signal),
      (err) => this.config.log.warn({ err }, 'The search for missed pushes failed'),
    );
  }

  async onModuleDestroy(): Promise<void> {
    await this.#polling?.stop();
  }

  async #reconcileNext(signal: AbortSignal): Promise<void> {
    const startedAt = new Date();
    const connection = await this.#claim(startedAt);
    if (!connection) return;
    // Another course may be due.
    this.#polling?.wake();
    const { courseId } = connection;
    const data = await this.#reconcile(connection, signal).then(
      () => ({ reconciledAt: startedAt, problem: null }),
      (error: Error) => {
        if (signal.aborted) return { reconcileDueAt: startedAt };
        this.config.log.warn({ courseId, cause: error.message }, 'GitLab was not reconciled');
        return { problem: storable(error.message, 2000) };
      },
    );
    await this.db.gitlabConnection.updateMany({ where: { courseId }, data });
  }

  /** Moving the due time on is the claim. If this worker dies, the next turn comes as usual. */
  async #claim(now: Date): Promise<Row.GitlabConnection | undefined> {
    const due = await this.db.gitlabConnection.findFirst({
      where: { reconcileDueAt: { lte: now } },
      orderBy: { reconcileDueAt: 'asc' },
    });
    if (!due) return undefined;
    const { courseId, reconcileDueAt } = due;
    const assignments = await findAssignments(this.db, { courseId });
    const dormant =
      assignments.length > 0 &&
      assignments.every(({ rules }) => closedFrom(rules).getTime() + DORMANT_AFTER_MS < +now);
    const { count } = await this.db.gitlabConnection.updateMany({
      where: { courseId, reconcileDueAt },
      data: { reconcileDueAt: new Date(+now + (dormant ? DAY_MS : INTERVAL_MS)) },
    });
    return count > 0 ? due : undefined;
  }

  async #reconcile(connection: Row.GitlabConnection, signal: AbortSignal): Promise<void> {
    const { courseId, url } = connection;
    const client = new GitlabClient({
      url,
      token: this.vault.open(connection.tokenSealed),
      signal,
    });
    // The longest unchecked go first, so a pass that is cut short starves no project.
    const links = await this.db.gitlabProject.findMany({
      where: { courseId },
      include: { team: { select: { gitlabProjectId: true } } },
      orderBy: { checkedAt: 'asc' },
    });
    let failure: Error | undefined;
    await pLimit(CONCURRENT_PROJECTS).map(links, async (link) => {
      // A lecturer may have given the team another project since the group was connected.
      if (failure || link.projectId !== link.team.gitlabProjectId) return;
      await this.#reconcileProject(client, link).catch((error: Error) => (failure = error));
    });
    if (failure) throw failure;
  }

  async #reconcileProject(client: GitlabClient, link: Row.GitlabProject): Promise<void> {
    const { teamId, courseId } = link;
    try {
      const found = await reconcileProject(this.db, client, link);
      if (found === 0) return;
      this.config.log.info({ teamId, found }, 'Found pushes that were not delivered');
      await announce(this.db, { kind: 'team', courseId, teamId });
      await this.dispatcher.dispatchTeam(teamId);
    } catch (error) {
      if (!(error instanceof GitlabError)) throw error;
      const cause =
        error.status === 404 ? ' The project is deleted, or hidden from the token.' : '';
      const fault = { hook: 'unreachable' as const, problem: storable(error.message + cause) };
      const data = { checkedAt: new Date(), ...(!error.general && fault) };
      await this.db.gitlabProject.updateMany({ where: { teamId }, data });
      if (error.general) throw error;
    }
  }
}
