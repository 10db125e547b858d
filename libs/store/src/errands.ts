// Tells workers that the database holds work other than fetching and grading. A notice that is lost
// only delays the work, because workers also look for it by themselves.
import { subscribe } from './channels.js';
import type { Tx } from './database.js';
import { Prisma } from './generated/client.js';

const ERRANDS = ['compare', 'reconcile', 'status'] as const;
export type Errand = (typeof ERRANDS)[number];

const channelOf = (errand: Errand): string => `tickmark_${errand}`;

/** In a transaction, workers hear of it when that commits. */
export async function wakeWorkers(tx: Tx, errand: Exclude<Errand, 'status'>): Promise<void> {
  await tx.$executeRaw`SELECT pg_notify(${channelOf(errand)}, '')`;
}

/** An expression that wakes workers for a submission, if its course has commit statuses posted. */
export function wakeForStatus({ id, courseId }: { id: string; courseId: string }): Prisma.Sql {
  return Prisma.sql`(
    SELECT pg_notify(${channelOf('status')}, ${id}) FROM "GitlabConnection"
    WHERE "courseId" = ${courseId}::uuid AND "commitStatuses"
  )`;
}

/** Only `status` comes with an id, which is the submission's. */
export function listenForErrands(
  url: string,
  onErrand: (errand: Errand, id: string) => void,
  onGap: () => void,
): Promise<() => Promise<void>> {
  const handlers = ERRANDS.map(
    (errand) => [channelOf(errand), (id: string) => onErrand(errand, id)] as const,
  );
  return subscribe(url, Object.fromEntries(handlers), onGap);
}
