import { type Request, type Response, Router, urlencoded } from 'express';
import { rateLimit } from 'express-rate-limit';
import { z } from 'zod';
import { SoPaLError } from '../../protocol/errors.js';
import {
  CALLBACK_PATH,
  finishSchema,
  SIGN_IN_MS,
  type SignInOptions,
  startSchema,
} from '../../protocol/sign-in.js';
import { failurePage, PAGE_HEADERS, type Page, renderPage } from '../../protocol/sign-in-page.js';
import { readSettings } from '../group/settings.js';
import { hashToken, newToken } from '../group/tokens.js';
import { authenticateMember } from '../http/authenticate.js';
import type { Context } from '../http/context.js';
import { jsonBody, parseRequest } from '../http/parse.js';
import { linkedAccounts, unlinkAccount } from './accounts.js';
import type { BrowserFlow } from './browser-flow.js';
import { CONFIRM_PATH, OPEN_PATH } from './browser-flow.js';
import { DeviceFlow } from './device-flow.js';
import { providerRows } from './providers.js';
import type { SignIn } from './sign-in.js';

const COOKIE = '__Host-sign-in';
/** Each start stores a row. The limit is generous, as a whole event may share one address. */
const STARTS_PER_MINUTE = 2000;

const confirmSchema = z.object({ token: z.string().max(100), answer: z.enum(['yes', 'no']) });

function queryOf(request: Request): URLSearchParams {
  return new URL(request.originalUrl, 'https://server').searchParams;
}

function browserOf(request: Request): string | undefined {
  return new RegExp(`(?:^|; )${COOKIE}=([\\w-]{43})`).exec(request.headers.cookie ?? '')?.[1];
}

/** Answers a browser with a page or a redirect, and with a page for a refusal too. */
async function show(response: Response, step: () => Promise<Page | URL>): Promise<void> {
  const next = await step().catch((error: unknown) => {
    if (error instanceof SoPaLError) return failurePage(error.message);
    throw error;
  });
  response.set(PAGE_HEADERS);
  if (next instanceof URL) response.redirect(303, next.href);
  else response.status(next.failed ? 400 : 200).send(renderPage(next));
}

export function signInRoutes(context: Context, signIn: SignIn, flow: BrowserFlow): Router {
  const { store } = context;
  const device = new DeviceFlow(signIn);
  const body = jsonBody(32 * 1024);
  const limit = rateLimit({
    limit: STARTS_PER_MINUTE,
    validate: false,
    handler: (_request, _response, next) =>
      next(new SoPaLError('rate-limited', 'too many sign-ins at once: try again in a minute')),
  });
  const member = async (request: Request): Promise<number> =>
    (await authenticateMember(context, request)).person;
  const router = Router();

  router.get('/v1/sign-in', async (_request, response) => {
    const providers: SignInOptions['providers'] = [];
    for (const { id, label, kind } of await providerRows(store.read)) {
      const { connection } = await signIn.connect(id);
      providers.push({ id, label, kind, givesTies: Boolean(connection.ties) });
    }
    response.json({ group: (await readSettings(store.read)).name, providers });
  });

  router.post('/v1/sign-in/start', limit, body, async (request, response) => {
    response.json({ url: await device.start(parseRequest(startSchema, request.body), null) });
  });

  // A sign-in ends in an invite, so that every device is enrolled in the same way.
  router.post('/v1/sign-in/finish', body, async (request, response) => {
    const person = await device.finish(parseRequest(finishSchema, request.body), null);
    const token = newToken();
    const invite = { token_hash: hashToken(token), person, kiosk: null, used_at: null };
    await store.write(({ db, now }) =>
      db
        .insertInto('invites')
        .values({ ...invite, expires_at: now + SIGN_IN_MS })
        .execute(),
    );
    response.json({ token });
  });

  router.get('/v1/account/links', async (request, response) => {
    response.json(await linkedAccounts(store.read, await member(request)));
  });

  router.post('/v1/account/links/start', limit, body, async (request, response) => {
    const person = await member(request);
    response.json({ url: await device.start(parseRequest(startSchema, request.body), person) });
  });

  router.post('/v1/account/links/finish', body, async (request, response) => {
    const person = await member(request);
    await device.finish(parseRequest(finishSchema, request.body), person);
    response.json(await linkedAccounts(store.read, person));
  });

  router.delete('/v1/account/links/:provider', async (request, response) => {
    const person = await member(request);
    await store.write((writer) => unlinkAccount(writer, request.params.provider, person));
    response.status(204).end();
  });

  router.get(`${OPEN_PATH}/:ticket`, limit, (request, response) =>
    show(response, () => {
      const browser = browserOf(request) ?? newToken();
      response.cookie(COOKIE, browser, { httpOnly: true, secure: true, sameSite: 'lax' });
      const provider = queryOf(request).get('provider') ?? undefined;
      return flow.open(String(request.params.ticket), provider, browser);
    }),
  );

  router.get(CALLBACK_PATH, (request, response) =>
    show(response, async () => {
      const answer = queryOf(request);
      const onward = await device.onwardUrl(answer);
      return onward ? new URL(onward) : flow.ask(answer, browserOf(request) ?? '');
    }),
  );

  router.post(CONFIRM_PATH, urlencoded({ limit: '1kb', inflate: false }), (request, response) =>
    show(response, async () => {
      const { token, answer } = parseRequest(confirmSchema, request.body);
      return flow.confirm(token, answer === 'yes', browserOf(request) ?? '');
    }),
  );

  return router;
}
