import type { Examiner } from '../checks/examiner.js';
import type { Outcome } from '../checks/outcome.js';
import type { Assignment } from '../package/assignment.js';
import type { Check } from '../package/check-definition.js';
import { modulesBeneath } from '../package/read-manifest.js';
import { referenceModule } from '../submission/build-requests.js';

export interface Assessment {
  check: Check;
  /** With the team's code alone. */
  own: Outcome;
  /** What the points rest on: better than `own` where a module beneath is to blame. */
  basis: Outcome;
  /** The module beneath that is to blame. */
  culprit?: string;
}

export const isFaulty = ({ faults }: Outcome): boolean => faults.length > 0;

/** Runs each failed check again with the reference's modules in the place of failed ones beneath it. */
export class Substitution {
  private readonly assessments = new Map<Check, Promise<Assessment>>();

  constructor(
    private readonly assignment: Assignment,
    private readonly checks: readonly Check[],
    private readonly examiner: Examiner,
  ) {}

  assess(check: Check): Promise<Assessment> {
    const assessment = this.assessments.get(check) ?? this.compare(check);
    this.assessments.set(check, assessment);
    return assessment;
  }

  private async compare(check: Check): Promise<Assessment> {
    const own = await this.examiner.examine(check);
    const runsCode = check.build !== undefined || check.builds !== undefined;
    const asItIs = { check, own, basis: own };
    if (!isFaulty(own) || !runsCode || check.module === undefined) return asItIs;
    const suspects = await this.failedModules(
      modulesBeneath(this.assignment.manifest, check.module),
    );
    if (suspects.length === 0) return asItIs;
    const basis = await this.examiner.examine(check, suspects);
    const runsNow = own.status === 'blocked' && basis.status === 'fail';
    if (basis.status !== 'pass' && basis.share <= own.share && !runsNow) return asItIs;
    for (const culprit of suspects) {
      const alone = await this.examiner.examine(check, [culprit]);
      if (alone.status === basis.status && alone.share === basis.share)
        return { check, own, basis, culprit };
    }
    return { check, own, basis, culprit: suspects[0] };
  }

  private async failedModules(modules: string[]): Promise<string[]> {
    const failed = new Set<string>();
    const replaceable = modules.filter((module) => referenceModule(this.assignment, module));
    for (const check of this.checks) {
      const { module = '', advice } = check;
      if (advice || !replaceable.includes(module)) continue;
      if (isFaulty((await this.assess(check)).basis)) failed.add(module);
    }
    return [...failed];
  }
}
