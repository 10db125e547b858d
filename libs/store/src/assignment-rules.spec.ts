import { expect, test } from 'vitest';
import { fullMarks, isReleasedTo, type LoadedAssignment } from './assignment-rules.js';

const june = (dayAndTime: string) => new Date(`2025-06-${dayAndTime}Z`);
const released = { releasedAt: june('19T12:00') } as LoadedAssignment;
const rules = { deadline: june('15T21:59'), graceSeconds: 0, extension: june('20T21:59') };

test('a release reaches a team when its extension ends', () => {
  expect(isReleasedTo(released, rules, june('20T21:59:59'))).toBe(false);
  expect(isReleasedTo(released, rules, june('20T22:00'))).toBe(true);
});

test('a release waits while a late push after the extension could still count', () => {
  const withLatePeriod = { ...rules, latePolicy: { percentPerDay: 10, maxDays: 2 } };
  expect(isReleasedTo(released, withLatePeriod, june('22T21:59:59'))).toBe(false);
  expect(isReleasedTo(released, withLatePeriod, june('22T22:00'))).toBe(true);
});

test('full marks have no binary remainder', () => {
  expect(fullMarks({ info: { maxScore: 0.1 }, rubric: [{ maxPoints: 0.2 }] })).toBe(0.3);
});
