import { treeOf } from '../../firmware/test/trees.js';
import { Reviewer } from '../src/index.js';

const reviewer = new Reviewer();

export function review(rule, files, options = {}) {
  const reviewed = Object.keys(files).filter((path) => !options.alsoRead?.includes(path));
  return reviewer.run({ rule, tree: treeOf(files), files: reviewed, ...options });
}

/** Each finding's key with its places, as `file:line`. */
export async function places(rule, files, options = {}) {
  const findings = await review(rule, files, options);
  return Object.fromEntries(
    findings.map(({ key, evidence }) => [key, evidence.map(({ file, line }) => `${file}:${line}`)]),
  );
}

/** The lines of `a.c` that a rule points at, without their margins. */
export async function linesFound(rule, text, options = {}) {
  const findings = await review(rule, { 'a.c': text }, options);
  const lines = text.split('\n');
  return findings.flatMap(({ evidence }) => evidence.map(({ line }) => lines[line - 1].trim()));
}
