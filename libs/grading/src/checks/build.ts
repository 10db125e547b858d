import type { Evidence } from '#contracts';
import type { BuildResult, Diagnostic } from '#firmware';
import type { Check } from '../package/check-definition.js';
import { filesIn, hasName } from '../submission/folders.js';
import type { Program } from '../submission/programs.js';
import { blocked, failed, passed, skipped, type CheckContext, type Outcome } from './outcome.js';

const MOST_DIAGNOSTICS = 20;

export function evidenceOf(diagnostics: readonly Diagnostic[]): Evidence[] {
  return diagnostics.slice(0, MOST_DIAGNOSTICS).map(({ file, line, column, message, option }) => ({
    file,
    line,
    column,
    message: option ? `${message} [${option}]` : message,
  }));
}

function errorsOf({ diagnostics }: BuildResult): Diagnostic[] {
  return diagnostics.filter(({ severity }) => severity === 'error');
}

function firstError(errors: Diagnostic[]): string {
  const { file, line, message = 'see the build log' } = errors[0] ?? {};
  const place = [file, line].filter((part) => part !== undefined).join(':');
  return `${place ? `${place}: ` : ''}${message.replace(/\.$/, '')}`;
}

/** The outcome of any check of a build whose project is not there. */
export function absentProject({ submission }: CheckContext, buildId: string): Outcome | undefined {
  const { builds, folders } = submission.assignment.manifest;
  const id = builds[buildId]?.project;
  const folder = folders[id ?? ''];
  if (id === undefined || !folder || submission.folders.get(id) !== undefined) return undefined;
  if (folder.optional) return skipped(`${folder.path} is optional and was not attempted.`);
  const where = folder.path === '.' ? 'the repository' : `${folder.path}, nor in a folder like it`;
  return blocked(`There is no project: no C source with a main() was found in ${where}.`);
}

export async function checkBuilds(context: CheckContext, buildId: string): Promise<Outcome> {
  const absent = absentProject(context, buildId);
  if (absent) return absent.status === 'skipped' ? absent : { ...absent, status: 'fail' };
  const { result } = await context.programs.get(buildId, context);
  if (result.ok && result.failedSources.length === 0) {
    return passed(`It takes ${result.flashBytes} bytes of flash and ${result.ramBytes} of RAM.`);
  }
  const errors = errorsOf(result);
  return failed({
    message: `The build fails: ${firstError(errors)}.`,
    expected: 'a program that compiles, links and fits',
    observed: firstError(errors),
    evidence: evidenceOf(errors),
  });
}

/** Why a check cannot run on a program, if it cannot. */
function obstacleTo(context: CheckContext, check: Check, { result }: Program): Outcome | undefined {
  const { assignment, tree, folders } = context.submission;
  const { folder = '', file } = assignment.manifest.modules[check.module ?? ''] ?? {};
  const errors = errorsOf(result);
  if (file !== undefined) {
    const own = filesIn(tree, folders.get(folder)).find((path) => hasName(path, file));
    const wanted = `${assignment.manifest.folders[folder]?.path}/${file}`;
    if (own === undefined && !result.ok) return blocked(`${wanted} is missing.`);
    if (own !== undefined && result.failedSources.includes(own)) {
      const inOwn = errors.filter((error) => error.file === own);
      const telling = inOwn.length > 0 ? inOwn : errors;
      return blocked(`${own} does not compile: ${firstError(telling)}.`, evidenceOf(telling));
    }
  }
  if (result.ok) return undefined;
  const subject = assignment.manifest.builds[check.build ?? '']?.harness
    ? 'A test program that uses the interface of the sheet'
    : 'The program';
  return blocked(
    `${subject} does not build: ${firstError(errors)}.`,
    evidenceOf(errors.slice(0, 1)),
  );
}

/** The program that a check runs on, or else its outcome. */
export async function programFor(
  context: CheckContext,
  check: Check,
  symbols: boolean,
): Promise<Required<Program>['runnable'] | Outcome> {
  const buildId = check.build ?? '';
  let obstacle = absentProject(context, buildId);
  if (!obstacle) {
    // What is said of a broken build comes from the plain one.
    const plain = await context.programs.get(buildId, context);
    obstacle = obstacleTo(context, check, plain);
    const { runnable } = obstacle
      ? plain
      : await context.programs.get(buildId, { ...context, symbols });
    if (runnable && !obstacle) return runnable;
  }
  const causedBy = context.checks.find(({ builds }) => builds === buildId)?.id;
  const outcome = obstacle ?? blocked('The program does not build.');
  return outcome.status === 'blocked' ? { ...outcome, causedBy } : outcome;
}
