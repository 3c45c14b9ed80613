import { pipeline } from 'node:stream/promises';
import express, { type Response, Router } from 'express';
import { contentSecurityPolicy } from 'helmet';
import { z } from 'zod';
import { SoPaLError } from '../../protocol/errors.js';
import { groupCoverage } from '../coverage/group.js';
import { pageDir } from '../http/package-root.js';
import { jsonBody, parseRequest } from '../http/parse.js';
import type { Operator } from './action-log.js';
import type { Call, Served } from './call.js';
import { audience, CALLS } from './calls.js';
import { syncJob } from './directory.js';
import { refuseOtherSites, requireOperator, signIn, signOut } from './guard.js';
import { inviteSheet } from './invites.js';
import { streamJob } from './job.js';
import { importUpload } from './upload.js';

const POLICY = contentSecurityPolicy({
  useDefaults: false,
  directives: {
    'default-src': "'none'",
    'script-src': "'self'",
    'style-src': "'self'",
    'img-src': ["'self'", 'data:'],
    'connect-src': "'self'",
    'base-uri': "'none'",
    'form-action': "'none'",
    'frame-ancestors': "'none'",
  },
});

/** What the page asks of the server. Only that page calls these, so they may change with it. */
function apiRoutes(context: Served): Router {
  const { store, replica, connections } = context;
  const router = Router();
  const by = (response: Response): Operator => response.locals.operator as Operator;

  router.use((request, response, next) => {
    response.set('Cache-Control', 'no-store');
    refuseOtherSites(request);
    next();
  });
  router.post('/sign-in', jsonBody(1024), async (request, response) => {
    const { token } = parseRequest(z.object({ token: z.string() }), request.body);
    response.json({ proof: await signIn(store, response, token) });
  });

  router.use(async (request, response, next) => {
    response.locals.operator = await requireOperator(store, request);
    connections.vouchFor(request.socket);
    next();
  });
  router.post('/sign-out', async (request, response) => {
    await signOut(store, request, response);
    response.json(null);
  });
  router.post('/import', (request, response) =>
    importUpload(store, by(response), request, response),
  );
  router.post('/directory-sync', (request, response) =>
    syncJob(store, by(response), request, response),
  );
  router.post('/coverage', (_request, response) =>
    streamJob(response, ({ signal, report }) =>
      groupCoverage(store.read, { signal, onProgress: (share) => report('coverage', share) }),
    ),
  );
  router.post('/invite-sheet', jsonBody(8192), async (request, response) => {
    const who = parseRequest(audience, request.body);
    await pipeline(inviteSheet(store, by(response), who), response.type('csv'));
  });
  router.post('/:call', jsonBody(2 ** 20), async (request, response) => {
    const name = request.params.call as keyof typeof CALLS;
    if (!Object.hasOwn(CALLS, name))
      throw new SoPaLError('not-found', 'the console has no such call');
    const call: Call<unknown, unknown> = CALLS[name];
    const input = parseRequest(call.input, request.body);
    response.json((await call.run(input, store, by(response), replica, context)) ?? null);
  });
  return router;
}

/** The operator's console: its page, which holds no data, and the calls behind its sign-in. */
export function consoleRoutes(context: Served): Router {
  return Router()
    .use('/console/api', apiRoutes(context))
    .use('/console', POLICY, express.static(pageDir('console')));
}
