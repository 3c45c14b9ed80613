import express, { type ErrorRequestHandler, type Express, type Router } from 'express';
import helmet from 'helmet';
import { SoPaLError } from '../../protocol/errors.js';
import type { Context } from './context.js';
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

/** The features' routes, between what comes before and after every request. */
export function createRoutes(context: Context, features: Router[], networks: Networks): Express {
  const app = express();
  app.disable('x-powered-by').disable('etag');
  app.set('trust proxy', among(networks.trustProxy ?? []));
  const guardPage = helmet({ strictTransportSecurity: false });
  app.use((request, response, next) => {
    // A page's dozen headers would be a good part of what a device's request costs.
    if (!request.url.startsWith('/v1/')) return guardPage(request, response, next);
    response.setHeader('Cache-Control', 'no-store').setHeader('X-Content-Type-Options', 'nosniff');
    next();
  });
  app.use(monitoring(context, networks.metricsFrom ?? ['loopback']));
  app.use(features);
  app.use(() => {
    throw new SoPaLError('not-found', 'the server has no such route');
  });
  app.use(((error, _request, _response, next) => {
    context.health.note(error);
    next(error);
  }) as ErrorRequestHandler);
  app.use(answerErrors(context.log));
  return app;
}
