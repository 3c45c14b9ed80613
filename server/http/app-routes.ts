import { json, type Request, type Response, Router } from 'express';
import { SoPaLError } from '../../protocol/errors.js';
import type { Download } from '../apps/app.js';
import type { Context } from '../context.js';
import { authenticate, authenticateMember } from './authenticate.js';

function sendDownload(request: Request, response: Response, download: Download): void {
  const etag = `"${download.etag}"`;
  response.setHeader('ETag', etag);
  response.setHeader('Cache-Control', 'no-store');
  if (request.headers['if-none-match']?.includes(etag)) {
    response.status(304).end();
  } else {
    response.setHeader('Content-Type', download.type).end(download.body());
  }
}

/** Uploads to, and downloads from, every registered app. */
export function appRoutes(context: Context): Router {
  const apps = new Map(context.apps.map((app) => [app.name, app]));
  const missing = (): SoPaLError => new SoPaLError('not-found', 'the server has no such app');
  const router = Router();

  router.get('/v1/apps/:app', async (request, response) => {
    const device = await authenticate(context, request);
    const download = await apps.get(request.params.app)?.download?.(device);
    if (!download) throw missing();
    sendDownload(request, response, download);
  });

  router.put('/v1/apps/:app', json({ limit: '16kb' }), async (request, response) => {
    const { person } = await authenticateMember(context, request);
    const app = request.params.app;
    const upload = apps.get(app)?.upload?.bind(apps.get(app));
    if (!upload) throw missing();
    await context.store.write(async ({ db, changes }) => {
      const [previous] = await db
        .deleteFrom('items')
        .where('app', '=', app)
        .where('person', '=', person)
        .returning('value')
        .execute();
      const value = upload(person, request.body, previous?.value ?? null);
      if (value !== null) await db.insertInto('items').values({ app, person, value }).execute();
      changes.push({ kind: 'item', app, person });
    });
    response.status(204).end();
  });

  return router;
}
