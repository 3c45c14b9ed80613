import express, { type Express } from 'express';
import helmet from 'helmet';
import { SoPaLError } from '../../protocol/errors.js';
import type { Context } from '../context.js';
import { accountRoutes } from './account-routes.js';
import { appRoutes } from './app-routes.js';
import { answerErrors } from './errors.js';

/** Every route of the server. */
export function createRoutes(context: Context): Express {
  const app = express();
  app.use(helmet({ strictTransportSecurity: false }));
  app.use(appRoutes(context));
  app.use(accountRoutes(context));
  app.use(() => {
    throw new SoPaLError('not-found', 'the server has no such route');
  });
  app.use(answerErrors(context.log));
  return app;
}
