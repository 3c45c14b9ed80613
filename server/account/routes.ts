import { Router } from 'express';
import { z } from 'zod';
import { newDeviceSchema } from '../../protocol/api.js';
import { SoPaLError } from '../../protocol/errors.js';
import type { App } from '../apps/app.js';
import { scrub } from '../db/scrub.js';
import { confirmTie, dropProposal, proposalsFor } from '../group/confirmations.js';
import { revokeDevices } from '../group/devices.js';
import { erasePerson } from '../group/erasure.js';
import { checkInvite, inviteOwnDevice, redeemInvite } from '../group/invites.js';
import { findPerson } from '../group/people.js';
import { removeTie, tieOf } from '../group/ties.js';
import { authenticateMember } from '../http/authenticate.js';
import type { Context } from '../http/context.js';
import { jsonBody, parseRequest } from '../http/parse.js';
import { exportMember, overview } from './export.js';

const joinSchema = z.object({ token: z.string().max(100), device: newDeviceSchema });
/** IDs travel in bodies, as a proxy would log a path. */
const otherSchema = z.object({ id: z.string().min(1).max(1000) });

/** Joining, and what a member can see and change of their own. */
export function accountRoutes(context: Context, apps: App[]): Router {
  const { store } = context;
  const body = jsonBody(8 * 1024);
  const router = Router();

  router.post('/v1/join', body, async (request, response) => {
    const { token, device } = parseRequest(joinSchema, request.body);
    // A wrong token is turned away before it can take a turn at writing.
    await checkInvite(store.read, token, store.now()).catch((error: unknown) => {
      const wrong = error instanceof SoPaLError && error.code === 'bad-invite';
      throw wrong ? context.rates.refusal(request.ip, error) : error;
    });
    response.status(201).json(await store.write((writer) => redeemInvite(writer, token, device)));
  });

  router.get('/v1/account', async (request, response) => {
    response.json(await overview(store, await authenticateMember(context, request)));
  });

  router.get('/v1/account/export', async (request, response) => {
    response.json(await exportMember(store, apps, await authenticateMember(context, request)));
  });

  router.delete('/v1/account', async (request, response) => {
    const { person } = await authenticateMember(context, request);
    await store.write((writer) => erasePerson(writer, person, true));
    await scrub(store.database);
    response.status(204).end();
  });

  router.post('/v1/account/invites', async (request, response) => {
    const { person } = await authenticateMember(context, request);
    response.status(201).json({ invite: await inviteOwnDevice(store, person) });
  });

  router.delete('/v1/account/devices/:id', async (request, response) => {
    const { person } = await authenticateMember(context, request);
    await store.write(async (writer) => {
      const own = await writer.db
        .selectFrom('devices')
        .select('id')
        .where('person', '=', person)
        .execute();
      const ids = own.map(({ id }) => id).filter((id) => id === request.params.id);
      if ((await revokeDevices(writer, ids)) === 0)
        throw new SoPaLError('not-found', 'you have no such device');
    });
    response.status(204).end();
  });

  router.get('/v1/account/proposals', async (request, response) => {
    const { person } = await authenticateMember(context, request);
    response.json(await proposalsFor(store.read, person, store.now()));
  });

  // These answer alike whether or not the ID is anyone's, so they tell nobody who is in the group.
  router.post('/v1/account/ties/confirm', body, async (request, response) => {
    const { person } = await authenticateMember(context, request);
    const other = await findPerson(store.read, parseRequest(otherSchema, request.body).id);
    const known = other !== undefined && other.no !== person;
    response.json({
      recorded: known && (await store.write((writer) => confirmTie(writer, person, other.no))),
    });
  });

  router.post('/v1/account/ties/decline', body, async (request, response) => {
    const { person } = await authenticateMember(context, request);
    const other = await findPerson(store.read, parseRequest(otherSchema, request.body).id);
    if (other) await store.write((writer) => dropProposal(writer, person, other.no));
    response.status(204).end();
  });

  router.post('/v1/account/ties/remove', body, async (request, response) => {
    const { person } = await authenticateMember(context, request);
    const other = await findPerson(store.read, parseRequest(otherSchema, request.body).id);
    if (!other || !(await store.write((writer) => removeTie(writer, tieOf(person, other.no))))) {
      throw new SoPaLError('not-found', 'you have no such tie');
    }
    response.status(204).end();
  });

  return router;
}
