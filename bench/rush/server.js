/** A real `tickmark serve` with no worker of its own, and a course on it. */
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { routes, urlOf } from '#contracts';
import { findSocketFolder, postgresUrl } from '#embedded';
import { CORES, startTickmark } from './processes.js';

const GIVE_UP_MS = 30 * 60_000;

export class Server {
  #token = randomUUID();

  async start(data) {
    const args = ['serve', '--data', data, '--port', '0', '--concurrency', '0'];
    const variables = { TICKMARK_ADMIN_TOKEN: this.#token };
    this.data = data;
    this.process = await startTickmark(CORES, args, /^Data: /m, variables);
    this.url = /running at (\S+)/.exec(this.process.output)[1];
    this.db = new pg.Client(postgresUrl(await findSocketFolder(data)));
    await this.db.connect();
    return this;
  }

  async stop() {
    await this.db.end();
    await this.process.stop();
  }

  /** A worker is one core, as if on a host of its own. */
  startWorkers(cores) {
    const args = ['worker', '--data', this.data, '--concurrency', '1'];
    return Promise.all(cores.map((core) => startTickmark([core], args, /ready/)));
  }

  async call(name, { params = {}, query, body, headers } = {}) {
    const response = await fetch(this.url + urlOf(routes[name], params, query), {
      method: routes[name].method,
      body: JSON.stringify(body),
      headers: {
        ...(headers ?? { authorization: `Bearer ${this.#token}` }),
        ...(body && { 'content-type': 'application/json' }),
      },
    });
    if (!response.ok) throw new Error(`${name}: ${response.status} ${await response.text()}`);
    return response.json();
  }

  async rows(sql, ...values) {
    return (await this.db.query(sql, values)).rows;
  }

  /** Makes a course whose teams own these pushes, and gives the function that delivers one. */
  async createCourse(slug, packageName, pushes) {
    const params = { slug };
    await this.call('createCourse', { body: { slug, name: slug, timeZone: 'UTC' } });
    const assignment = { package: packageName, deadline: '2099-01-01T00:00' };
    await this.call('createAssignment', { params, body: assignment });
    const secrets = new Map();
    for (const repositoryUrl of new Set(pushes.map(({ url }) => url))) {
      const body = { name: `Team ${secrets.size}`, repositoryUrl };
      secrets.set(repositoryUrl, (await this.call('createTeam', { params, body })).webhookSecret);
    }
    return async ({ url, before, commit }) => {
      const event = { object_kind: 'push', ref: 'refs/heads/main', project_id: 1, commits: [] };
      const sentAt = performance.now();
      const { submissions } = await this.call('receiveGitlabEvent', {
        headers: { 'x-gitlab-token': secrets.get(url) },
        body: { ...event, before, after: commit, checkout_sha: commit },
      });
      return { id: submissions[0].id, intakeMs: performance.now() - sentAt };
    };
  }

  /** Waits until nothing is left to grade, and gives the course's submissions. */
  async drained(slug) {
    const unfinished = `SELECT 1 FROM "Run" WHERE state IN ('queued', 'running') LIMIT 1`;
    for (const giveUpAt = Date.now() + GIVE_UP_MS; (await this.rows(unfinished)).length > 0;) {
      if (Date.now() > giveUpAt) throw new Error('The queue did not drain in half an hour.');
      await sleep(1000);
    }
    return this.rows(
      `SELECT s.id, s."teamId", s."pushedAt", p.commit, p."snapshotDigest",
        r.state, r.attempts, r."startedAt", r."finishedAt", r."reportDigest", r.firmware
      FROM "Submission" s JOIN "Course" c ON c.id = s."courseId"
      JOIN "Push" p ON p.id = s."pushId" JOIN "Run" r ON r.id = s."currentRunId"
      WHERE c.slug = $1 ORDER BY s."pushedAt"`,
      slug,
    );
  }
}
