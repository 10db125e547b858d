import { type CheckResult, roundPoints, sumOf } from '#contracts';
import { counted } from '../checks/outcome.js';
import type { Manifest } from '../package/manifest.js';
import { assignBlame, type Blame } from './causes.js';
import { isFaulty, type Assessment } from './substitution.js';

export function resultsOf(manifest: Manifest, assessments: readonly Assessment[]): CheckResult[] {
  const blame = assignBlame(assessments);
  /** The check that answers for a module's failure. */
  const answerFor = (module: string): string | undefined => {
    const faulty = assessments.filter(
      ({ check, basis }) => check.module === module && !check.advice && isFaulty(basis),
    );
    const root = faulty.find(
      ({ check, basis }) => basis.status === 'fail' && !blame.roots.has(check.id),
    );
    return (root ?? faulty[0])?.check.id;
  };
  return assessments.map((assessment) => {
    const { check, basis, culprit } = assessment;
    const cause =
      basis.status === 'pass' ? culprit && answerFor(culprit) : blame.roots.get(check.id);
    return resultOf(manifest, assessment, blame, cause);
  });
}

function pointsOf({ partialCredit }: Manifest, { check, basis }: Assessment): number {
  if (basis.status === 'pass') return check.points;
  if (basis.findings) {
    return roundPoints(Math.max(0, check.points - sumOf(basis.findings, ({ penalty }) => penalty)));
  }
  // A share is rough, so a hundredth is fine enough. The addend rounds an exact half up.
  const hundredths = Math.round(check.points * partialCredit * basis.share * 100 + 1e-9);
  return Math.min(check.points, hundredths / 100);
}

function resultOf(
  manifest: Manifest,
  assessment: Assessment,
  blame: Blame,
  cause: string | undefined,
): CheckResult {
  const { check, own, basis, culprit } = assessment;
  // The report tells of the fault that costs the points, if there is one.
  const told = isFaulty(basis) ? basis : own;
  const fault = told.faults.find((one) => blame.isOwn(assessment, one)) ?? told.faults[0];
  const { message = '', evidence = [] } = fault ?? told.remark ?? {};
  const others = told.faults.length - 1;
  const reference = culprit && `the reference's ${manifest.modules[culprit]?.file}`;
  const sentences = [
    message,
    others > 0 && `${counted(others, 'more scenario')} failed.`,
    cause && `This follows from ${cause}${check.points > 0 ? ' and costs nothing more' : ''}.`,
    reference &&
      (told === own ? `It passes with ${reference}.` : `It was judged with ${reference}.`),
  ];
  return {
    id: check.id,
    title: check.title,
    category: check.category,
    status: check.advice && fault ? adviceStatus(told.status) : told.status,
    points: cause ? check.points : pointsOf(manifest, assessment),
    maxPoints: check.points,
    message: sentences.filter(Boolean).join(' '),
    evidence,
    expected: fault?.expected,
    observed: fault?.observed,
    atMs: fault?.atMs,
    hint: told.status === 'fail' && !cause ? check.hint : undefined,
    causedBy: cause ?? told.causedBy,
    // Students see no points of a review until staff have, also where it could not be made.
    findings: told.findings ?? (check.review && []),
    replays: told.replays,
    race: told.race,
  };
}

/** Advice never counts as a failure, not even when it could not be given. */
function adviceStatus(status: Assessment['own']['status']): CheckResult['status'] {
  return status === 'fail' ? 'warn' : 'skipped';
}
