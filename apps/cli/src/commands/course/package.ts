import type { Command } from 'commander';
import { readInput } from '../../read-input.js';
import { commandGroup, remoteCommand } from './remote-command.js';
import { table } from './table.js';

async function archiveOf(path: string): Promise<Uint8Array> {
  if (/\.(zip|tgz|tar\.gz)$/i.test(path)) return readInput(path);
  const [{ readPackageFiles }, { zipSync }] = await Promise.all([
    import('#grading'),
    import('fflate'),
  ]);
  return zipSync(Object.fromEntries(await readPackageFiles(path)));
}

export function registerPackage(program: Command): void {
  const example = 'package upload ./my-assignment -c lab-2025';
  const summary = 'Upload and list assignment packages.';
  const packages = commandGroup(program, { usage: 'package', summary, example });

  remoteCommand(
    packages,
    {
      usage: 'upload <path>',
      summary: 'Upload a package or a new version, from its folder or a zip or tar.gz archive.',
      example,
    },
    async (remote, path: string) => {
      const { slug } = remote;
      const data = await remote.call('uploadPackage', { slug, body: await archiveOf(path) });
      const behind = (await remote.all('listAssignments', { slug })).filter(
        ({ info }) => info.name === data.name && info.version !== data.version,
      );
      const lines = behind.map(
        ({ title, info }) => `${title} keeps version ${info.version} until a regrade is adopted.`,
      );
      return {
        data,
        text: [`Uploaded ${data.name}, version ${data.version}.`, ...lines].join('\n'),
      };
    },
  );

  remoteCommand(
    packages,
    {
      usage: 'list',
      summary: 'List the packages with their versions, newest first.',
      example: 'package list -c lab-2025',
    },
    async (remote) => {
      const { slug } = remote;
      const data = [];
      for (const { name } of await remote.all('listPackages', { slug })) {
        const { versions } = await remote.call('listPackageVersions', { slug, name });
        data.push(...versions.map((version) => ({ name, ...version })));
      }
      const text = table(data, {
        Package: ({ name }) => name,
        Version: ({ version }) => version,
        Title: ({ title }) => title,
        From: ({ uploaded }) => uploaded?.by ?? 'Tickmark',
      });
      return { data, text };
    },
  );
}
