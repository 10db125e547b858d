import { expect, it } from 'vitest';
import { treeOf } from '../../../firmware/test/trees.js';
import { checksOf, packageOf, program } from '../../test/packages.js';
import { grade } from '../index.js';

const LIGHTS_GREEN = { 'src/main.c': program('DDRD = _BV(PD2); for (;;);') };

/** A scenario for each part, which passes for green alone. */
const check = (id, parts, rest = {}) => ({
  id,
  scenarios: parts.map((part) => ({
    name: part,
    steps: [{ wait: '1ms' }, { expect: part, is: 'on' }],
  })),
  ...rest,
});

async function verdicts(checks) {
  const results = Object.values(await checksOf(packageOf(checks), LIGHTS_GREEN));
  return results.map(({ status, points, causedBy }) =>
    [status, points, causedBy].filter((part) => part !== undefined),
  );
}

it('gives a failed check half of the share that passed', async () => {
  expect(await verdicts([check('a', ['green', 'red'])])).toEqual([['fail', 0.25]]);
});

it('totals points that are finer than a hundredth as they stand', async () => {
  const checks = [check('a', ['green'], { points: 0.125 }), check('b', ['red'], { points: 1.875 })];
  const { report } = await grade(treeOf(LIGHTS_GREEN), packageOf(checks));
  expect([report.score, report.categories[0].points]).toEqual([0.125, 0.125]);
});

it('reports a review that could not be made as a review, with no points', async () => {
  const review = { id: 'a', review: { rule: 'idioms', of: ['project'], penalty: 0.5 } };
  const { a } = await checksOf(packageOf([review]), { 'README.md': 'Soon.' });
  expect(a).toMatchObject({ status: 'blocked', points: 0, findings: [] });
});

it('charges a fault once, and names the root of a chain', async () => {
  const checks = [
    check('a', ['green', 'red']),
    check('b', ['green', 'red'], { restsOn: ['a'] }),
    check('c', ['red'], { restsOn: ['b'] }),
  ];
  expect(await verdicts(checks)).toEqual([
    ['fail', 0.25],
    ['fail', 1, 'a'],
    ['fail', 1, 'a'],
  ]);
});

it('charges every check of a feature of which nothing works', async () => {
  expect(await verdicts([check('a', ['red']), check('b', ['red'], { restsOn: ['a'] })])).toEqual([
    ['fail', 0],
    ['fail', 0],
  ]);
});

it('excuses neither of two checks that blame each other', async () => {
  const checks = [
    check('a', ['green', 'red'], { restsOn: ['b'] }),
    check('b', ['green', 'red'], { restsOn: ['a'] }),
  ];
  expect(await verdicts(checks)).toEqual([
    ['fail', 0.25],
    ['fail', 0.25],
  ]);
});

it('excuses nothing by a check that passed', async () => {
  expect(await verdicts([check('a', ['green']), check('b', ['red'], { restsOn: ['a'] })])).toEqual([
    ['pass', 1],
    ['fail', 0],
  ]);
});

it('gives nothing for a check that passes only because nothing works', async () => {
  expect(
    await verdicts([check('a', ['red']), check('b', ['green'], { needsAnyOf: ['a'] })]),
  ).toEqual([
    ['fail', 0],
    ['blocked', 0, 'a'],
  ]);
});
