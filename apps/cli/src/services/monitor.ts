import { fastify } from 'fastify';
import { collectDefaultMetrics } from 'prom-client';
import { type Backend, METRICS_TYPE } from '#store';
import type { Address } from '../arguments.js';
import type { Lifetime } from './lifetime.js';

/**
 * Serves metrics, readiness and liveness on a port of their own, if one is asked for. It needs no
 * token, so that Prometheus holds none. Gives the lines to print.
 */
export async function startMonitor(
  lifetime: Lifetime,
  address: Address | undefined,
  { metrics }: Backend,
  findObstacles: () => Promise<string[]>,
): Promise<string[]> {
  if (!address) return [];
  collectDefaultMetrics({ register: metrics.registry });
  const server = fastify({ forceCloseConnections: true })
    .get('/metrics', async (_, reply) => reply.type(METRICS_TYPE).send(await metrics.render()))
    .get('/livez', () => ({ status: 'ok' }))
    .get('/readyz', async (_, reply) => {
      const obstacles = await findObstacles();
      if (obstacles.length === 0) return { status: 'ok' };
      return reply.status(503).send({ status: 'unavailable', detail: obstacles.join(' ') });
    });
  const url = await server.listen(address).catch((cause: Error) => {
    throw new Error(`--monitor cannot listen there: ${cause.message}`, { cause });
  });
  lifetime.atEnd(() => server.close());
  return [`Metrics: ${url}/metrics`];
}
