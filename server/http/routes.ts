import express, { type Express } from 'express';
import helmet from 'helmet';
import { SoPaLError } from '../../protocol/errors.js';
import { consoleRoutes } from '../console/routes.js';
import { contactRoutes } from '../contacts/routes.js';
import type { Context } from '../context.js';
import { kioskRoutes } from '../kiosks/routes.js';
import { signInRoutes } from '../sign-in/routes.js';
import { accountRoutes } from './account-routes.js';
import { appRoutes } from './app-routes.js';
import { answerErrors } from './errors.js';
import { monitoring } from './monitoring.js';
import { among } from './networks.js';

/** Each is a list as `among` takes it. */
export interface Networks {
  /** Proxies whose `X-Forwarded-` headers are believed. */
  trustProxy?: string[];
  /** Who may read the metrics. By default, this machine. */
  metricsFrom?: string[];
}

/** Every route of the server. */
export function createRoutes(context: Context, networks: Networks): Express {
  const app = express();
  app.disable('x-powered-by').disable('etag');
  app.set('trust proxy', among(networks.trustProxy ?? []));
  app.use(helmet({ strictTransportSecurity: false }));
  app.use('/v1', (_request, response, next) => {
    response.setHeader('Cache-Control', 'no-store');
    next();
  });
  app.use(monitoring(context, networks.metricsFrom ?? ['loopback']));
  app.use(appRoutes(context));
  app.use(accountRoutes(context));
  app.use(signInRoutes(context));
  app.use(contactRoutes(context));
  app.use(kioskRoutes(context));
  app.use(consoleRoutes(context));
  app.use(() => {
    throw new SoPaLError('not-found', 'the server has no such route');
  });
  app.use(answerErrors(context.log));
  return app;
}
