import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';

const PACKAGES = JSON.parse(
  readFileSync(new URL('../system-packages.json', import.meta.url), 'utf8'),
);

/** One folder of the path may be a star, which stands for any. */
function exists(path) {
  const [parent, rest] = path.split('/*/');
  if (!existsSync(parent)) return false;
  return !rest || readdirSync(parent).some((name) => existsSync(join(parent, name, rest)));
}

export function isPresent(programOrPath, env = process.env) {
  if (isAbsolute(programOrPath)) return exists(programOrPath);
  return (env.PATH ?? '')
    .split(delimiter)
    .some((folder) => existsSync(join(folder, programOrPath)));
}

/** The system packages for some of `build`, `serve` and `test`. The tests use every one. */
export function requirements(uses, env = process.env) {
  const hasEngine = ['docker', 'podman'].includes(env.TICKMARK_SANDBOX);
  const isReplaced = ({ unlessEngine, unlessSet }) =>
    !uses.includes('test') && ((unlessEngine && hasEngine) || (unlessSet && env[unlessSet]));
  return PACKAGES.filter((each) => uses.includes(each.for) && !isReplaced(each)).map((each) => ({
    name: each.package,
    purpose: each.purpose,
    present: each.any.some((candidate) => isPresent(candidate, env)),
  }));
}
