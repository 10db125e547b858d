import { type Assignment, type AssignmentInfo, sumOf } from '#contracts';
import { isReleasedTo, type LoadedAssignment, teamRules, type Tx } from '#store';
import type { Scope } from '../access/scope.js';

function withoutHiddenChecks(info: AssignmentInfo): AssignmentInfo {
  const checks = info.checks.filter(({ hidden }) => !hidden);
  const sum = (part: typeof checks): number => sumOf(part, ({ maxPoints }) => maxPoints);
  const categories = info.categories.flatMap((category) => {
    const own = checks.filter((check) => check.category === category.id);
    return own.length > 0 ? [{ ...category, maxPoints: sum(own) }] : [];
  });
  return { ...info, checks, categories, maxScore: sum(checks) };
}

/** The assignment as the caller may see it. */
export async function presentAssignment(
  tx: Tx,
  assignment: LoadedAssignment,
  { staff, ownTeamId }: Scope,
): Promise<Assignment> {
  const whole = {
    ...assignment,
    courseSlug: assignment.course.slug,
    timeZone: assignment.course.timeZone,
    deadlineAt: assignment.rules.deadline.toISOString(),
    releasedAt: assignment.releasedAt?.toISOString() ?? null,
  };
  if (staff) return whole;
  const info = { ...assignment.info, interview: [] };
  const extension = ownTeamId
    ? await tx.extension.findFirst({ where: { assignmentId: assignment.id, teamId: ownTeamId } })
    : null;
  if (isReleasedTo(assignment, teamRules(assignment, extension))) return { ...whole, info };
  return { ...whole, info: withoutHiddenChecks(info), hiddenChecks: [], releasedAt: null };
}
