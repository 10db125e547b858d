import { stringify } from 'yaml';
import { treeOf } from '../../firmware/test/trees.js';
import { grade, parseAssignment } from '../src/index.js';

/** A package of checks worth a point each, for a project at the root. */
export function packageOf(checks, manifest = {}, files = {}) {
  const text = stringify({
    name: 'test',
    title: 'Test',
    board: 'ses',
    categories: [{ id: 'function', title: 'Function', points: checks.length }],
    folders: { project: { path: '.' } },
    builds: { firmware: { project: 'project' } },
    checks: checks.map((check) => ({
      title: 'A check',
      category: 'function',
      points: 1,
      ...check,
    })),
    ...manifest,
  });
  return parseAssignment(treeOf({ 'assignment.yaml': text, ...files }));
}

export const scenarioOf = (id, steps, rest = {}) => ({
  id,
  scenarios: [{ name: id, steps }],
  ...rest,
});

/** The report's checks, by id. */
export async function checksOf(assignment, files, options = {}) {
  const { report } = await grade(files instanceof Map ? files : treeOf(files), assignment, options);
  return Object.fromEntries(report.checks.map((check) => [check.id, check]));
}

export const program = (body, top = '') =>
  `#include <avr/interrupt.h>\n#include <avr/io.h>\n#include <stdio.h>\n#include <util/delay.h>\n${top}\nint main(void) {\n${body}\n}\n`;
