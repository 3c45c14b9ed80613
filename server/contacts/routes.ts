import { setImmediate as breathe } from 'node:timers/promises';
import { Router } from 'express';
import { z } from 'zod';
import { MAX_IDENTIFIERS } from '../../protocol/sign-in.js';
import { authenticateMember } from '../http/authenticate.js';
import type { Context } from '../http/context.js';
import { jsonBody, parseRequest } from '../http/parse.js';
import { batches } from './batches.js';
import { contactSummary, removeBooks, saveBook } from './books.js';
import { standInId } from './settle.js';

const PATH = '/v1/account/contacts';

/** The braces, the book's name and the list itself. */
const OTHER_ELEMENTS = 8;

const uploadSchema = z.object({
  book: z.string().regex(/^[\w-]{1,64}$/),
  identifiers: z.custom<unknown[]>(
    (list) => Array.isArray(list) && list.length <= MAX_IDENTIFIERS,
    `it must be a list of up to ${MAX_IDENTIFIERS} addresses`,
  ),
});

const identifierSchema = z
  .string()
  .max(300, { abort: true })
  .toLowerCase()
  .regex(/^(email:[^\s@]+@[^\s@]+|linkedin:.+)$/, 'not an e-mail address or a profile');

/** Stops at the first that is wrong, and lets other requests run meanwhile. */
async function checkIdentifiers(given: unknown[]): Promise<string[]> {
  const identifiers: string[] = [];
  for (const some of batches(given)) {
    for (const one of some) {
      identifiers.push(parseRequest(identifierSchema, one, ['identifiers', identifiers.length]));
    }
    await breathe();
  }
  return identifiers;
}

export function contactRoutes(context: Context): Router {
  const { store } = context;
  const body = jsonBody(16 * 1024 * 1024, MAX_IDENTIFIERS + OTHER_ELEMENTS);
  const router = Router();

  // Comes first, so that only a member can have a large body read.
  router.use(PATH, async (request, response, next) => {
    response.locals.person = (await authenticateMember(context, request)).person;
    next();
  });

  router.get(PATH, async (_request, response) => {
    response.json(await contactSummary(store.read, response.locals.person));
  });

  // Every identifier gets an ID, whoever it belongs to, so the answer says nothing about anyone.
  router.put(PATH, body, async (request, response) => {
    const { book, identifiers } = parseRequest(uploadSchema, request.body);
    const checked = await checkIdentifiers(identifiers);
    const hashes = await saveBook(store, response.locals.person, book, checked);
    response.json({ ids: hashes.map(standInId) });
  });

  router.delete(PATH, async (_request, response) => {
    await store.write((writer) => removeBooks(writer, response.locals.person));
    response.status(204).end();
  });

  return router;
}
