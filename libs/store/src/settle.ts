import { concernedAssignments, orderPushes } from '#course';
import { PRIORITY } from '#queue';
import { findAssignments, type LoadedAssignment, teamRules } from './assignment-rules.js';
import type { Database, Tx } from './database.js';
import { announceSubmission } from './events.js';
import type { Push } from './generated/client.js';
import { type Candidate, getHistory } from './histories.js';
import { queueRun } from './runs.js';

const SETTLE_BATCH = 50;

/** Serialises everything that changes a team's pushes, submissions or runs' claim to be graded. */
export async function lockTeam(tx: Tx, teamId: string): Promise<void> {
  await tx.$executeRaw`SELECT 1 FROM "Team" WHERE id = ${teamId}::uuid FOR NO KEY UPDATE`;
}

/** A team's pushes in the order in which they were made, with the times that this order implies. */
export async function findPushes(tx: Tx, teamId: string): Promise<Push[]> {
  const pushes = await tx.push.findMany({
    where: { teamId, source: { not: 'pin' } },
    orderBy: [{ pushedAt: 'asc' }, { id: 'asc' }],
  });
  const stored = new Map(pushes.map(({ id, pushedAt }) => [id, pushedAt]));
  const ordered = orderPushes(pushes);
  for (const { id, pushedAt } of ordered) {
    if (pushedAt < (stored.get(id) ?? pushedAt)) await backdatePush(tx, id, pushedAt);
  }
  return ordered;
}

export async function backdatePush(tx: Tx, pushId: string, pushedAt: Date): Promise<void> {
  await tx.push.update({ where: { id: pushId }, data: { pushedAt } });
  await tx.submission.updateMany({ where: { pushId }, data: { pushedAt } });
}

export async function createSubmission(
  tx: Tx,
  push: Push,
  { id: assignmentId, courseId }: LoadedAssignment,
): Promise<string> {
  const { id: pushId, teamId, pushedAt, fetchError } = push;
  const submission = await tx.submission.create({
    data: { pushId, teamId, pushedAt, assignmentId, courseId },
  });
  await queueRun(tx, submission, PRIORITY.push, fetchError);
  return submission.id;
}

async function addSubmissions(
  tx: Tx,
  teamId: string,
  pushes: Push[],
  assignments: LoadedAssignment[],
): Promise<void> {
  const extensions = await tx.extension.findMany({ where: { teamId } });
  const windows = assignments.map((assignment) => {
    const extension = extensions.find(({ assignmentId }) => assignmentId === assignment.id);
    return { ...teamRules(assignment, extension), assignment };
  });
  const select = { pushId: true, assignmentId: true };
  const existing = await tx.submission.findMany({ where: { teamId }, select });
  const known = new Set(existing.map(({ pushId, assignmentId }) => pushId + assignmentId));
  for (const push of pushes) {
    const change = { pushedAt: push.pushedAt, paths: push.changedFolders };
    for (const { assignment } of concernedAssignments(change, windows)) {
      if (!known.has(push.id + assignment.id)) await createSubmission(tx, push, assignment);
    }
  }
}

/**
 * A regrade of all teams takes only the pushes that count. One that comes to count later, as by an
 * extension, must not keep a result by the rules from before it.
 */
async function missedRegrade(
  tx: Tx,
  assignmentId: string,
  { id, runId }: Candidate,
): Promise<boolean> {
  const missed = await tx.$queryRaw<unknown[]>`
    SELECT 1 FROM "Regrade" g JOIN "Run" r ON r.id = ${runId}::uuid
    WHERE g."assignmentId" = ${assignmentId}::uuid AND g.state = 'adopted' AND g."teamId" IS NULL
      AND (r."regradeId" IS NULL OR r."regradeId" < g.id)
      AND r."createdAt" < g."closedAt"
      AND NOT EXISTS (
        SELECT FROM "Run" WHERE "submissionId" = ${id}::uuid AND "regradeId" = g.id
      )`;
  return missed.length > 0;
}

/**
 * A team waits with its newest push and the one that counts, so fifty pushes delay nobody. A push
 * gives way only once it is stored itself, and only to one that is stored and so can be graded.
 */
async function chooseRuns(tx: Tx, assignment: LoadedAssignment, teamId: string): Promise<void> {
  const { submissions, counted } = await getHistory(tx, assignment, teamId);
  const stored = submissions.filter(({ snapshotDigest }) => snapshotDigest);
  const newest = [stored.at(-1), stored.findLast(({ byStaff }) => !byStaff)];
  const kept = new Set([counted.push, ...newest].map((submission) => submission?.id));
  const place = ({ id }: Candidate): Parameters<typeof announceSubmission>[1] => ({
    id,
    teamId,
    courseId: assignment.courseId,
    assignmentId: assignment.id,
  });
  for (const submission of stored) {
    const { id, runId, state, priority } = submission;
    if (kept.has(id) || state !== 'queued' || priority !== PRIORITY.push) continue;
    await tx.run.updateMany({
      where: { id: runId, state: 'queued' },
      data: { state: 'superseded', finishedAt: new Date() },
    });
    await announceSubmission(tx, place(submission));
  }
  if (counted.push?.state === 'superseded') await queueRun(tx, place(counted.push), PRIORITY.push);
  if (counted.push?.state === 'graded' && (await missedRegrade(tx, assignment.id, counted.push))) {
    await queueRun(tx, place(counted.push), PRIORITY.demand);
  }
}

/**
 * Brings a team's submissions and waiting runs in line with its pushes and the deadlines. Call it
 * after any change to either, and dispatch once the transaction has committed.
 */
export async function settleTeam(tx: Tx, teamId: string): Promise<void> {
  await lockTeam(tx, teamId);
  const pushes = await findPushes(tx, teamId);
  const assignments = await findAssignments(tx, { course: { teams: { some: { id: teamId } } } });
  await addSubmissions(tx, teamId, pushes, assignments);
  for (const assignment of assignments) await chooseRuns(tx, assignment, teamId);
}

/**
 * Marks every team of a course to be settled, in the transaction that moves a deadline or changes
 * the staff. Settling them all in it would hold up intake, and after it could be lost in a crash.
 */
export async function unsettleCourse(tx: Tx, courseId: string): Promise<void> {
  await tx.$executeRaw`
    INSERT INTO "UnsettledTeam" ("teamId")
    SELECT id FROM "Team" WHERE "courseId" = ${courseId}::uuid ORDER BY id
    ON CONFLICT ("teamId") DO UPDATE SET "teamId" = EXCLUDED."teamId"`;
}

/** Settles a batch, so that no request or sweep takes long. Later sweeps do the rest. */
export async function settleMarkedTeams(db: Database): Promise<void> {
  for (const { teamId } of await db.unsettledTeam.findMany({ take: SETTLE_BATCH })) {
    await db.$transaction(async (tx) => {
      const { count } = await tx.unsettledTeam.deleteMany({ where: { teamId } });
      if (count > 0) await settleTeam(tx, teamId);
    });
  }
}
