import { Router } from 'express';
import { SoPaLError } from '../../protocol/errors.js';
import { authenticate, authenticateMember } from '../http/authenticate.js';
import type { Context } from '../http/context.js';
import { askingIn } from '../http/downloads.js';
import { jsonBody } from '../http/parse.js';
import type { App } from './app.js';
import { newsFor } from './news.js';

/** Uploads to, and downloads from, every registered app. */
export function appRoutes(context: Context, registered: App[]): Router {
  const apps = new Map(registered.map((app) => [app.name, app]));
  const missing = (): SoPaLError => new SoPaLError('not-found', 'the server has no such app');
  const router = Router();

  router.get('/v1/news', async (request, response) => {
    const device = await authenticate(context, request);
    const news = await newsFor(context, registered, device, askingIn(request).longest);
    response.setHeader('Content-Type', 'application/json').end(JSON.stringify(news));
  });

  router.get('/v1/apps/:app', async (request, response) => {
    const device = await authenticate(context, request);
    const app = apps.get(request.params.app);
    const download = app?.download?.bind(app);
    if (!download) throw missing();
    response.locals.route = `/v1/apps/${request.params.app}`;
    await context.downloads.serve(request, response, device, () =>
      download(device, askingIn(request)),
    );
  });

  router.put('/v1/apps/:app', jsonBody(16 * 1024), async (request, response) => {
    const { person } = await authenticateMember(context, request);
    const app = request.params.app!;
    const upload = apps.get(app)?.upload?.bind(apps.get(app));
    if (!upload) throw missing();
    response.locals.route = `/v1/apps/${app}`;
    await context.store.write(async ({ db, changes }) => {
      const [previous] = await db
        .deleteFrom('items')
        .where('app', '=', app)
        .where('person', '=', person)
        .returning('value')
        .execute();
      const value = upload(person, request.body, previous?.value ?? null);
      if (value !== null) await db.insertInto('items').values({ app, person, value }).execute();
      if (value !== (previous?.value ?? null)) changes.push({ kind: 'item', app, person });
    });
    response.status(204).end();
  });

  return router;
}
