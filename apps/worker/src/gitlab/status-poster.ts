import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import pLimit from 'p-limit';
import { GitlabClient, type GitlabError } from '#gitlab';
import { Database, getAssignment, GRADED_BRANCH, outlineReport, Prisma, Vault } from '#store';
import { WorkerConfig } from '../config.js';
import { Errands } from '../errands.js';
import { poll, type Polling } from '../poll.js';
import { gradedStatus, UNGRADED_STATUS } from './status-text.js';

const POLL_MS = 10_000;
/** Notices bring changes at once. A full look finds what they missed, and what is to be retried. */
const FULL_LOOK_MS = 60_000;
/** Longer than a post can take with all its retries. */
const HOLD_MS = 300_000;
const MAX_FAILURES = 10;
const CONCURRENT_POSTS = 4;

/** A submission of which GitLab has not been told the present state. */
interface Untold {
  id: string;
  assignmentId: string;
  commit: string;
  state: keyof typeof UNGRADED_STATUS | 'graded';
  /** What `CommitStatus.posted` will be once it has been told. */
  telling: string;
  outcomes: Prisma.JsonValue;
  projectId: number;
  url: string;
  tokenSealed: string;
  publicUrl: string;
}

/** Pushes from before the connection get no status, as it could disturb their finished pipelines. */
function findUntold(db: Database, ids?: string[]): Promise<Untold[]> {
  return db.$queryRaw<Untold[]>`
    SELECT s.id, s."assignmentId", p.commit, due.state, due.telling, r.outcomes,
      g."projectId", c.url, c."tokenSealed", c."publicUrl"
    FROM "GitlabConnection" c
    JOIN "GitlabProject" g ON g."courseId" = c."courseId"
    JOIN "Submission" s ON s."teamId" = g."teamId" AND s."pushedAt" >= c."createdAt"
    JOIN "Push" p ON p.id = s."pushId"
    JOIN "Run" r ON r.id = s."currentRunId"
    CROSS JOIN LATERAL (
      SELECT state, r.id || ' ' || state AS telling FROM (
        SELECT CASE WHEN r.state IN ('queued', 'running') THEN 'pending' ELSE r.state::text END
      ) AS named (state)
    ) due
    LEFT JOIN "CommitStatus" told ON told."submissionId" = s.id
    WHERE c."commitStatuses" AND told.posted IS DISTINCT FROM due.telling
      AND (told."heldUntil" IS NULL OR told."heldUntil" <= now())
      ${ids ? Prisma.sql`AND s.id = ANY(${ids}::uuid[])` : Prisma.empty}
    ORDER BY s.id LIMIT 1000`;
}

/** Tells GitLab of each result. It follows the database, so no grade ever waits for it or fails by it. */
@Injectable()
export class StatusPoster implements OnModuleInit, OnModuleDestroy {
  readonly #changed = new Set<string>();
  #nextFullLook = 0;
  #polling?: Polling;

  constructor(
    @Inject(Database) private readonly db: Database,
    @Inject(Vault) private readonly vault: Vault,
    @Inject(Errands) private readonly errands: Errands,
    @Inject(WorkerConfig) private readonly config: WorkerConfig,
  ) {}

  onModuleInit(): void {
    this.errands.on('status', (submissionId) => this.#lookAt(submissionId));
    this.#polling = poll(
      POLL_MS,
      (signal) => this.#postAll(signal),
      (err) => this.config.log.warn({ err }, 'Commit statuses were not posted'),
    );
  }

  async onModuleDestroy(): Promise<void> {
    await this.#polling?.stop();
  }

  /** With no id, at every submission. */
  #lookAt(submissionId?: string): void {
    if (submissionId) this.#changed.add(submissionId);
    else this.#nextFullLook = 0;
    this.#polling?.wake();
  }

  async #postAll(signal: AbortSignal): Promise<void> {
    const fullLook = Date.now() >= this.#nextFullLook;
    if (!fullLook && this.#changed.size === 0) return;
    if (fullLook) this.#nextFullLook = Date.now() + FULL_LOOK_MS;
    const changed = [...this.#changed];
    this.#changed.clear();
    const untold = await findUntold(this.db, fullLook ? undefined : changed);
    await pLimit(CONCURRENT_POSTS).map(untold, ({ id }) => this.#tell(id, signal));
  }

  /** The hold keeps two workers from posting one commit's states out of order. */
  async #tell(submissionId: string, signal: AbortSignal): Promise<void> {
    const [untold] = signal.aborted ? [] : await findUntold(this.db, [submissionId]);
    if (!untold) return;
    const [held] = await this.db.$queryRaw<{ failures: number }[]>`
      INSERT INTO "CommitStatus" ("submissionId", failures, "heldUntil")
      VALUES (${submissionId}::uuid, 0, ${new Date(Date.now() + HOLD_MS)})
      ON CONFLICT ("submissionId") DO UPDATE SET "heldUntil" = EXCLUDED."heldUntil"
        WHERE "CommitStatus"."heldUntil" <= now()
      RETURNING failures`;
    if (!held) return;
    const released = { heldUntil: new Date(0) };
    const done = { ...released, posted: untold.telling, failures: 0 };
    const data = await this.#post(untold, signal).then(
      () => done,
      ({ status, message }: GitlabError) => {
        if (signal.aborted) return released;
        this.config.log.warn({ submissionId, cause: message }, 'A commit status was not posted');
        const failures = held.failures + 1;
        if (failures >= MAX_FAILURES || [400, 403, 404, 422].includes(status ?? 0)) return done;
        return { failures, heldUntil: new Date(Date.now() + 15_000 * 2 ** failures) };
      },
    );
    await this.db.commitStatus.updateMany({ where: { submissionId }, data });
    // The run may have moved on while the hold kept everybody from saying so.
    this.#lookAt(submissionId);
  }

  async #post(untold: Untold, signal: AbortSignal): Promise<void> {
    const { id, state, url, tokenSealed } = untold;
    const { info, title } = await getAssignment(this.db, untold.assignmentId);
    const client = new GitlabClient({ url, token: this.vault.open(tokenSealed), signal });
    await client.postStatus(untold.projectId, untold.commit, {
      ...(state === 'graded'
        ? gradedStatus(outlineReport(untold.outcomes), info)
        : UNGRADED_STATUS[state]),
      name: `Tickmark: ${title}`,
      ref: GRADED_BRANCH,
      targetUrl: `${untold.publicUrl}/submissions/${id}`,
    });
  }
}
