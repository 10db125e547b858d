import type { Grade, GradeStatus } from '#contracts';
import { closedFrom, finalGrade, lateFrom } from '#course';
import {
  findRecentHistories,
  findStandings,
  fullMarks,
  isReleasedTo,
  type LoadedAssignment,
  type Prisma,
  type TeamStanding,
  type Tx,
} from '#store';
import { findInterviews, type StoredInterview } from '../interviews/find-interviews.js';

export const WITH_USER_AND_TEAM = { user: true, team: true } as const;
export type Student = Prisma.MembershipGetPayload<{ include: typeof WITH_USER_AND_TEAM }>;

export interface StudentGrade extends Grade {
  standing?: TeamStanding;
}

/** Whether a further push could still become the one that counts. A release ends the waiting. */
function isOpen(assignment: LoadedAssignment, { rules, counted, pin }: TeamStanding): boolean {
  if (pin || isReleasedTo(assignment, rules)) return false;
  const settledOnTime = counted.push && !counted.late && !rules.latePolicy?.replacesOnTime;
  return new Date() < (settledOnTime ? lateFrom(rules) : closedFrom(rules));
}

function outcomeOf(
  assignment: LoadedAssignment,
  standing: TeamStanding,
  interview: StoredInterview,
  userId: string,
): { status: GradeStatus; grade: number | null } {
  const waits = (status: GradeStatus) => ({ status, grade: null });
  const { counted, result } = standing;
  if (counted.push?.state === 'error') return waits('error');
  if (counted.push && !result) return waits('grading');
  if (isOpen(assignment, standing)) return waits('open');
  if (!result) return { status: 'no-submission', grade: 0 };
  if (result.score.unfilledRubricItems > 0) return waits('awaiting-rubric');
  const member = interview.members.find((one) => one.userId === userId);
  const grade = member ? finalGrade(result.score, interview, member) : null;
  return grade === null ? waits('awaiting-interview') : { status: 'final', grade };
}

/** The grades of these students, in their order. */
export async function findGrades(
  tx: Tx,
  assignment: LoadedAssignment,
  students: readonly Student[],
): Promise<StudentGrade[]> {
  const teamIds = [...new Set(students.flatMap(({ teamId }) => teamId ?? []))];
  const histories = await findRecentHistories(tx, assignment, teamIds);
  const standings = await findStandings(tx, assignment, histories);
  const interviews = await findInterviews(tx, assignment.id, teamIds);
  const standingOf = new Map(standings.map((standing) => [standing.teamId, standing]));
  const interviewOf = new Map(interviews.map((interview) => [interview.team.id, interview]));
  return students.map(({ user, team }) => {
    const standing = standingOf.get(team?.id ?? '');
    const interview = interviewOf.get(team?.id ?? '');
    const score = standing?.result?.score;
    return {
      username: user.username,
      name: user.name,
      teamId: team?.id ?? null,
      teamName: team?.name ?? null,
      score: score?.score ?? null,
      maxScore: score?.maxScore ?? fullMarks(assignment),
      standing,
      ...(standing && interview
        ? outcomeOf(assignment, standing, interview, user.id)
        : { status: 'no-team', grade: null }),
    };
  });
}
