import type { Marks, Report } from '#contracts';
import { type TeamScore, teamScore } from '#course';
import type { LoadedAssignment } from './assignment-rules.js';
import type { Tx } from './database.js';
import type { TeamHistory } from './histories.js';
import { marksOf, outlineReport, scoredMarks } from './outcomes.js';

export interface Result {
  /** The outcomes alone; `reportDigest` leads to the whole report. */
  outline: Report;
  reportDigest: string;
  marks: Marks;
  score: TeamScore;
}

export interface TeamStanding extends TeamHistory {
  /** Of the push that counts, once that is graded. */
  result: Result | null;
}

/** The marked results of those submissions that are graded, by submission id. */
export async function findResults(
  tx: Tx,
  assignment: LoadedAssignment,
  submissions: readonly { id: string; penaltyPercent: number }[],
): Promise<Map<string, Result>> {
  const penalties = new Map(submissions.map(({ id, penaltyPercent }) => [id, penaltyPercent]));
  const rows = await tx.submission.findMany({
    where: { id: { in: [...penalties.keys()] } },
    select: {
      id: true,
      currentRun: { select: { outcomes: true, reportDigest: true } },
      marking: { select: { marks: true } },
    },
  });
  const results = new Map<string, Result>();
  for (const { id, currentRun, marking } of rows) {
    if (!currentRun?.reportDigest) continue;
    const outline = outlineReport(currentRun.outcomes);
    const marks = marksOf(marking);
    const score = teamScore(outline, scoredMarks(marks, assignment.rubric), penalties.get(id));
    results.set(id, { outline, reportDigest: currentRun.reportDigest, marks, score });
  }
  return results;
}

/** Adds the score of each team's push that counts. */
export async function findStandings(
  tx: Tx,
  assignment: LoadedAssignment,
  histories: readonly TeamHistory[],
): Promise<TeamStanding[]> {
  const counted = histories.flatMap(({ counted: { push, penaltyPercent } }) =>
    push ? [{ id: push.id, penaltyPercent }] : [],
  );
  const results = await findResults(tx, assignment, counted);
  return histories.map((history) => ({
    ...history,
    result: results.get(history.counted.push?.id ?? '') ?? null,
  }));
}
