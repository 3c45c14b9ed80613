import { Router } from 'express';
import { z } from 'zod';
import { parseEmail } from '../../formats/identifiers.js';
import { plainAddress, siteOf } from '../../protocol/addresses.js';
import { Allowance } from '../../protocol/allowance.js';
import { codeOf, SoPaLError } from '../../protocol/errors.js';
import { Cache } from '../graph/cache.js';
import { authenticate } from '../http/authenticate.js';
import type { Context } from '../http/context.js';
import { jsonBody, parseRequest } from '../http/parse.js';
import { queueOwnLink } from './mail/outbox.js';
import type { Postman } from './mail/postman.js';
import { describeMail } from './mail/settings.js';
import { pageRoutes } from './page.js';
import { makePlace } from './places.js';
import { relayKeys } from './relay.js';

/** With epochs of a day, a relay apart can do without the server for three months. */
const EPOCHS_AHEAD = 90;
const TRACKED = 50_000;
const askSchema = z.object({ email: z.string().max(1000) });

/** Counts by key, and throws `rate-limited` past `burst`, of which one comes back every `seconds`. */
function limit(burst: number, seconds: number, message: string): (key: string) => void {
  const allowances = new Cache<string, Allowance>(TRACKED);
  return (key) => {
    const known = allowances.get(key);
    const allowance = known ?? new Allowance(burst, 1 / seconds);
    if (!known) allowances.keep(key, allowance);
    if (!allowance.take(performance.now())) throw new SoPaLError('rate-limited', message);
  };
}

/** Asking for one's own link. The answer is sent before the roster is looked at. */
function mailRoutes({ store, log }: Context, postman: Postman): Router {
  // A whole hall may share one network address.
  const bySite = limit(100, 1, 'too many links have been asked for here: try again in a minute');
  const byEmail = limit(3, 3600, 'that address has been asked for three times: look in its mail');
  const router = Router();

  router.get('/v1/invites/mail', async (_request, response) => {
    response.json({ available: (await describeMail(store.read)) !== null });
  });

  router.post('/v1/invites/mail', jsonBody(2048), async (request, response) => {
    const email = parseEmail(parseRequest(askSchema, request.body).email);
    if (email === null) throw new SoPaLError('bad-request', 'that is not an e-mail address');
    if (!(await describeMail(store.read))) {
      throw new SoPaLError('not-found', 'this group sends no mail: ask its operator for an invite');
    }
    bySite(siteOf(plainAddress(request.ip)));
    byEmail(email);
    response.status(202).json({});
    response.once('close', () => {
      queueOwnLink(store, email).then(
        (queued) => queued && postman.wake(),
        (error: unknown) => log.warn({ code: codeOf(error) }, 'cannot queue a link'),
      );
    });
  });
  return router;
}

/** What phones, and those who meet them, need of the server. */
export function phoneRoutes(context: Context, postman: Postman): Router {
  const keys = relayKeys(context, EPOCHS_AHEAD);
  const router = Router().use(pageRoutes(context), mailRoutes(context, postman));

  router.get('/v1/relay-keys', async (_request, response) => {
    await context.replica.refresh();
    response.json(keys());
  });

  router.get('/v1/kiosk/place', async (request, response) => {
    const device = await authenticate(context, request);
    if (device.kind !== 'kiosk') throw new SoPaLError('forbidden', 'only a kiosk can do that');
    response.json(await makePlace(context.store, device.name));
  });

  return router;
}
