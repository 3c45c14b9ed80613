import { Router } from 'express';
import { z } from 'zod';
import { MAX_IDENTIFIERS } from '../../protocol/sign-in.js';
import { authenticateMember } from '../http/authenticate.js';
import type { Context } from '../http/context.js';
import { jsonBody, parseRequest } from '../http/parse.js';
import { contactSummary, removeBooks, saveBook } from './books.js';
import { standInId } from './settle.js';

const PATH = '/v1/account/contacts';

const uploadSchema = z.object({
  book: z.string().regex(/^[\w-]{1,64}$/),
  identifiers: z
    .array(
      z
        .string()
        .max(300)
        .toLowerCase()
        .regex(/^(email:[^\s@]+@[^\s@]+|linkedin:.+)$/, 'not an e-mail address or a profile'),
    )
    .max(MAX_IDENTIFIERS),
});

export function contactRoutes(context: Context): Router {
  const { store } = context;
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
  router.put(PATH, jsonBody(16 * 1024 * 1024), async (request, response) => {
    const { book, identifiers } = parseRequest(uploadSchema, request.body);
    const hashes = await saveBook(store, response.locals.person, book, identifiers);
    response.json({ ids: hashes.map(standInId) });
  });

  router.delete(PATH, async (_request, response) => {
    await store.write((writer) => removeBooks(writer, response.locals.person));
    response.status(204).end();
  });

  return router;
}
