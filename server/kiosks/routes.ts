import { type Request, type Response, Router } from 'express';
import { z } from 'zod';
import { encodeJson, packParcel, toBase64Url } from '../../protocol/bytes.js';
import { SoPaLError } from '../../protocol/errors.js';
import type { KioskSetup } from '../../protocol/kiosk-api.js';
import type { Capabilities } from '../apps/capabilities.js';
import type { DeviceRow } from '../db/schema.js';
import { makeMember, type PersonRow, personNumbered } from '../group/people.js';
import { refuseSuspended } from '../group/suspension.js';
import { authenticate } from '../http/authenticate.js';
import type { Context } from '../http/context.js';
import { askingIn } from '../http/downloads.js';
import { jsonBody, parseRequest } from '../http/parse.js';
import type { BrowserFlow } from '../sign-in/browser-flow.js';
import { hasProviders } from '../sign-in/providers.js';
import { badgeHolder } from './badges.js';
import { readBranding, readKioskPin } from './event.js';
import { Guesses } from './guesses.js';
import { issuePass, readPass } from './passes.js';
import { PhoneSignIn } from './phone.js';
import { type Pair, Proposals, proposalBetween } from './proposals.js';

// Codes, tickets and passes travel in bodies, as a proxy would log a path.
const secret = z.string().max(200);
const codeSchema = z.object({ code: secret });
const ticketSchema = z.object({ ticket: secret });
const passesSchema = z.object({ passes: z.tuple([secret, secret]) });

/** What a kiosk, and no other device, may ask for. */
export function kioskRoutes(
  context: Context,
  capabilities: Capabilities,
  browser: BrowserFlow,
): Router {
  const { store, replica, downloads } = context;
  const guesses = new Guesses();
  const phone = new PhoneSignIn(browser);
  const proposals = new Proposals(browser);
  const body = jsonBody(2048);
  const router = Router();

  async function kioskOf(request: Request): Promise<DeviceRow> {
    const device = await authenticate(context, request);
    if (device.kind === 'kiosk') return device;
    throw new SoPaLError('forbidden', 'only a kiosk can do that');
  }

  function pairOf(kiosk: DeviceRow, request: Request): Pair {
    const [one, other] = parseRequest(passesSchema, request.body).passes;
    return [readPass(store, kiosk.id, one), readPass(store, kiosk.id, other)];
  }

  /** The bundle's credential names the kiosk, so peers give it no secret and make no tie with it. */
  async function admit(
    request: Request,
    response: Response,
    kiosk: DeviceRow,
    person: PersonRow,
  ): Promise<void> {
    await refuseSuspended(store.read, person.no);
    if (person.joined_at === null) {
      await store.write((writer) => makeMember(writer, person.no));
      await replica.catchUp();
    }
    const holder = { person: person.no, publicKey: kiosk.public_key, kiosk: kiosk.name };
    await downloads.serve(request, response, kiosk, async () => {
      const bundle = await capabilities.bundle(holder, { longest: askingIn(request).longest });
      const pass = issuePass(store, kiosk.id, person.no);
      return { ...bundle, body: () => packParcel({ pass }, ...bundle.body()) };
    });
  }

  router.get('/v1/kiosk', async (request, response) => {
    const kiosk = await kioskOf(request);
    const setup = encodeJson({
      branding: await readBranding(store.read),
      pin: await readKioskPin(store),
      phone: await hasProviders(store),
    } satisfies KioskSetup);
    const etag = toBase64Url(store.secret.key('etag', setup));
    const download = { etag, type: 'application/json', body: () => setup };
    await downloads.serve(request, response, kiosk, async () => download);
  });

  router.post('/v1/kiosk/badge', body, async (request, response) => {
    const kiosk = await kioskOf(request);
    const { code } = parseRequest(codeSchema, request.body);
    const person = await guesses.try(kiosk.id, () => badgeHolder(store.read, code));
    await admit(request, response, kiosk, person);
  });

  router.post('/v1/kiosk/phone', async (request, response) => {
    response.status(201).json(await phone.begin(await kioskOf(request)));
  });

  router.post('/v1/kiosk/phone/collect', body, async (request, response) => {
    const kiosk = await kioskOf(request);
    const no = await phone.collect(kiosk, parseRequest(ticketSchema, request.body).ticket);
    const person = no === undefined ? undefined : await personNumbered(store.read, no);
    if (person) await admit(request, response, kiosk, person);
    else response.status(204).end();
  });

  router.post('/v1/kiosk/ties/propose', body, async (request, response) => {
    const kiosk = await kioskOf(request);
    response.json({ links: await proposals.propose(kiosk.name, pairOf(kiosk, request)) });
  });

  router.post('/v1/kiosk/ties/check', body, async (request, response) => {
    const kiosk = await kioskOf(request);
    response.json(await proposalBetween(store.read, pairOf(kiosk, request), store.now()));
  });

  return router;
}
