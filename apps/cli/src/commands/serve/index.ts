import type { Command } from 'commander';
import { wholeNumber } from '../../arguments.js';
import { Lifetime } from '../../services/lifetime.js';
import { concurrencyOption, dataOption, monitorOption } from '../../services/options.js';
import type { ServeOptions } from './serve.js';

const HELP = `
Environment:
  DATABASE_URL, REDIS_URL  use these instead of the embedded PostgreSQL and Redis
  TICKMARK_ADMIN_TOKEN     an administrator's bearer token
  TICKMARK_PUBLIC_URL      the address at which people and GitLab reach this server
  TICKMARK_SECRET_KEY      encrypts stored secrets (default: a key made in the data folder)
  TICKMARK_TRUST_PROXY     addresses of proxies whose X-Forwarded-For is believed
  TICKMARK_OIDC_URL, TICKMARK_OIDC_CLIENT_ID, TICKMARK_OIDC_CLIENT_SECRET
                           offer sign-in with this GitLab
  TICKMARK_RETENTION_DAYS  how long the firmware of pushes that do not count is kept (default: 30)
  TICKMARK_LOG_LEVEL       debug, info, warn, error or silent

Examples:
  tickmark serve --demo
  TICKMARK_PUBLIC_URL=https://tickmark.example.edu tickmark serve --data /var/lib/tickmark`;

export function registerServe(program: Command): void {
  program
    .command('serve')
    .description('Run the API, the dashboard and a worker.')
    .option('--demo', 'create a course with made-up teams, whose pushes are really graded')
    .addOption(dataOption('where the database, the repositories and the key are kept'))
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .option('--port <n>', 'the port, or 0 for any free one (default: 3000)', wholeNumber(0, 65535))
    .addOption(concurrencyOption(0, 'submissions to grade at once; 0 leaves all to other workers'))
    .addOption(monitorOption())
    .addHelpText('after', HELP)
    .action((options: ServeOptions) =>
      Lifetime.run(async (lifetime) => (await import('./serve.js')).serve(lifetime, options)),
    );
}
