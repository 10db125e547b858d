// `npm start` and `npm run tickmark`: sets up what is missing, then becomes the CLI.
import { setUp } from './setup/index.js';

const USES = new Map([
  ['grade', ['build']],
  ['check', ['build']],
  ['serve', ['build', 'serve']],
  ['worker', ['build', 'serve']],
  ['backup', ['serve']],
  ['restore', ['serve']],
]);

const args = process.argv.slice(2);
const wantsHelp = args.includes('--help') || args.includes('-h');
await setUp(wantsHelp ? [] : (USES.get(args[0]) ?? []));

// npm moves to the checkout's root, but paths in the arguments start where the user stands.
if (['start', 'tickmark'].includes(process.env.npm_lifecycle_event) && process.env.INIT_CWD) {
  process.chdir(process.env.INIT_CWD);
}
// In this very process, so that signals and the exit status need no passing on.
await import('../apps/cli/dist/main.js');
