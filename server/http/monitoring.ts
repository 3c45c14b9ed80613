// What an operator's tools see. Routes are named by their pattern, and nobody is named at all.
import type { RequestListener } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { type RequestHandler, Router } from 'express';
import { collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import { SoPaLError } from '../../protocol/errors.js';
import type { Context } from './context.js';
import { among } from './networks.js';
import { validityOf } from './served-certificate.js';

const BUCKETS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10];
const PROBE_MS = 2000;

/** Answers while the group is being read into memory: alive, but ready for nothing. */
export const answerStarting: RequestListener = (request, response) => {
  const alive = request.url === '/healthz';
  const body = alive ? { status: 'ok' } : { code: 'busy', message: 'the server is starting' };
  response.setHeader('Content-Type', 'application/json');
  response
    .writeHead(alive ? 200 : 503, alive ? {} : { 'Retry-After': 5 })
    .end(JSON.stringify(body));
};

function addGauges(registry: Registry, context: Context): void {
  const { replica, connections, downloads, health, certificate } = context;
  const gauges: [name: string, help: string, read: () => number][] = [
    ['ties', 'Ties in memory', () => replica.graph.tieCount],
    ['last_change', 'Number of the last change applied', () => replica.seq],
    ['reloading', '1 while the graph is being read again', () => Number(replica.reloading)],
    ['connections', 'Open connections', () => connections.count],
    ['downloads_waiting', 'Downloads in line', () => downloads.waiting],
    ['database_writable', '0 while it takes no writes', () => Number(!health.alerts.database)],
    ['alerts', 'Alerts that the console shows', () => Object.keys(health.alerts).length],
  ];
  if (certificate) {
    const read = (): number => validityOf(certificate.current).to / 1000;
    gauges.push(['certificate_expiry_timestamp_seconds', 'When the one served expires', read]);
  }
  for (const [name, help, read] of gauges) {
    new Gauge({
      name: `socialpal_${name}`,
      help,
      registers: [registry],
      collect() {
        this.set(read());
      },
    });
  }
}

function observe(registry: Registry, { log }: Context): RequestHandler {
  const durations = new Histogram({
    name: 'socialpal_request_duration_seconds',
    help: 'Time from a request to the end of its answer',
    labelNames: ['method', 'route', 'status'],
    buckets: BUCKETS,
    registers: [registry],
  });
  return (request, response, next) => {
    const start = performance.now();
    response.once('finish', () => {
      const ms = performance.now() - start;
      const route = String(response.locals.route ?? request.route?.path ?? 'other');
      const labels = { method: request.method, route, status: response.statusCode };
      durations.observe(labels, ms / 1000);
      log.debug({ ...labels, ms: Math.round(ms) }, 'answered');
    });
    next();
  };
}

/** Measures every request, and serves `/healthz`, `/readyz` and `/metrics`. */
export function monitoring(context: Context, metricsFrom: string[]): Router {
  const registry = new Registry();
  const mayRead = among(metricsFrom);
  let scraped = false;
  addGauges(registry, context);
  const router = Router().use(observe(registry, context));

  router.get('/healthz', (_request, response) => void response.json({ status: 'ok' }));

  router.get('/readyz', async (_request, response) => {
    const answered = context.replica.refresh().then(() => true);
    if (!(await Promise.race([answered, sleep(PROBE_MS, false, { ref: false })]))) {
      throw new SoPaLError('unavailable', 'the database does not answer');
    }
    if (context.connections.draining) throw new SoPaLError('unavailable', 'the server is stopping');
    response.json({ status: 'ready' });
  });

  router.get('/metrics', async (request, response) => {
    // What a proxy passes on comes from the proxy's address, whoever asked.
    const { forwarded, 'x-forwarded-for': forwardedFor } = request.headers;
    if (forwarded || forwardedFor || !mayRead(request.socket.remoteAddress)) {
      throw new SoPaLError('forbidden', 'metrics are not served to this address');
    }
    // These sample the process all the time, so a server that nobody watches goes without.
    if (!scraped) collectDefaultMetrics({ register: registry });
    scraped = true;
    await context.health.refresh();
    response.type(registry.contentType).send(await registry.metrics());
  });

  return router;
}
