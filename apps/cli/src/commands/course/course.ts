import type { Command } from 'commander';
import { number } from '../../arguments.js';
import { commandGroup, remoteCommand } from './remote-command.js';
import { table } from './table.js';

export function registerCourse(program: Command): void {
  const example = 'course create lab-2025 --name "Embedded Lab" --time-zone Europe/Berlin';
  const course = commandGroup(program, {
    usage: 'course',
    summary: 'Create and list courses.',
    example,
  });

  remoteCommand(
    course,
    {
      usage: 'create <slug>',
      summary: 'Create a course, as an administrator.',
      example,
      inCourse: false,
    },
    async (remote, slug: string, { name, timeZone }: { name?: string; timeZone: string }) => {
      const data = await remote.call('createCourse', {
        body: { slug, name: name ?? slug, timeZone },
      });
      return { data, text: `Created ${data.slug}. Its times are in ${data.timeZone}.` };
    },
  )
    .option('--name <text>', 'the name that people see (default: the slug)')
    .requiredOption('--time-zone <zone>', 'the zone of its deadlines, such as Europe/Berlin');

  remoteCommand(
    course,
    { usage: 'list', summary: 'List your courses.', example: 'course list', inCourse: false },
    async (remote) => {
      const data = await remote.all('listCourses', {});
      const text = table(data, {
        Course: ({ slug }) => slug,
        Name: ({ name }) => name,
        Zone: ({ timeZone }) => timeZone,
        Role: ({ role }) => role,
      });
      return { data, text };
    },
  );

  remoteCommand(
    course,
    { usage: 'audit', summary: 'Show the latest changes.', example: 'course audit -c lab-2025' },
    async (remote, { limit }: { limit: number }) => {
      const { formatTime } = await import('#course');
      const { slug, timeZone } = await remote.call('getCourse', { slug: remote.slug });
      const { items: data } = await remote.call('listAudit', { slug, query: { limit } });
      const teams = await remote.all('listTeams', { slug });
      const text = table(data, {
        When: ({ at }) => formatTime(new Date(at), timeZone),
        Who: ({ actor }) => actor,
        What: ({ action }) => action,
        Team: ({ teamId }) => teams.find(({ id }) => id === teamId)?.name,
      });
      return { data, text };
    },
  ).option('--limit <n>', 'how many, up to 200', number, 50);
}
