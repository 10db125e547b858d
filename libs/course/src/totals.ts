import { type CheckResult, type Report, roundPoints, sumOf } from '#contracts';

export function clampPoints(points: number, maxPoints: number): number {
  return roundPoints(Math.min(Math.max(points, 0), maxPoints));
}

/** The report with other checks, and with every total derived from those alone. */
export function withChecks(report: Report, checks: CheckResult[]): Report {
  const categories = report.categories.flatMap((category) => {
    const own = checks.filter((check) => check.category === category.id);
    if (own.length === 0) return [];
    const points = sumOf(own, (check) => check.points);
    return [{ ...category, points, maxPoints: sumOf(own, (check) => check.maxPoints) }];
  });
  return {
    ...report,
    checks,
    categories,
    score: sumOf(checks, (check) => check.points),
    maxScore: sumOf(checks, (check) => check.maxPoints),
  };
}
