import { afterAll, expect, it, onTestFinished } from 'vitest';
import { listenForErrands } from '#store';
import { StandInGitlab } from '../../../../libs/gitlab/test/stand-in.js';
import { createCourse } from '../../test/course.js';
import { eventually, startTestServer } from '../../test/server.js';

const [server, gitlab] = await Promise.all([startTestServer(), StandInGitlab.start()]);
afterAll(() => Promise.all([server.close(), gitlab.stop()]));

it('wakes workers for what staff ask for, and for a status only where one is posted', async () => {
  const heard: string[] = [];
  const hear = (errand: string, id: string) => void heard.push(`${errand} ${id}`.trim());
  onTestFinished(await listenForErrands(server.backend.databaseUrl, hear, () => {}));
  const course = await createCourse(server, { deadline: '2099-01-01T00:00' });
  const { slug, lecturer, assignment } = course;
  const project = gitlab.addProject(`${slug}/a`);
  const connect = (commitStatuses: boolean) =>
    lecturer.call('connectGitlab', {
      params: { slug },
      body: { url: gitlab.url, group: slug, token: gitlab.token, commitStatuses },
    });

  await course.push();
  await connect(false);
  await project.push([['sheet-1/main.c', '1']]);
  await lecturer.call('reconcileGitlab', { params: { slug } });
  await connect(true);
  const { commit } = await project.push([['sheet-1/main.c', '2']]);
  await lecturer.call('startSimilarity', { params: { assignmentId: assignment.id }, body: {} });

  const { id } = await server.db.submission.findFirstOrThrow({ where: { push: { commit } } });
  const expected = ['reconcile', 'reconcile', 'reconcile', `status ${id}`, 'compare'];
  await eventually(() => expect(heard).toContain('compare'));
  expect(heard).toEqual(expected);
});
