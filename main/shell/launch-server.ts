import { join } from 'node:path';
import { session, utilityProcess } from 'electron';
import { SoPaLError } from '../../protocol/errors.js';
import { packageRoot } from '../../server/http/package-root.js';
import type { LaunchServer } from '../app/supervisor.js';

const STOP_MS = 5000;

/** How the server's start went. */
type ServerReport = { port: number } | { code: string; message: string };
/** Only this process can ask the system for its proxy, so the server's asks it. */
export type FromServer = ServerReport | { proxyFor: string };
export type ToServer = 'stop' | { proxyFor: string; answer: string };

/** Runs the server in a utility process, so that neither its load nor its death hurts the app. */
export const launchServer: LaunchServer = async (place, onDeath) => {
  const entry = join(packageRoot(), 'dist', 'electron', 'server.cjs');
  const child = utilityProcess.fork(entry, [JSON.stringify(place)], {
    serviceName: 'Social PaL server',
  });
  const exited = new Promise<void>((resolve) => child.once('exit', () => resolve()));
  const report = await Promise.race([
    new Promise<ServerReport>((resolve) =>
      child.on('message', async (message: FromServer) => {
        if (!('proxyFor' in message)) return resolve(message);
        const answer = await session.defaultSession.resolveProxy(message.proxyFor).catch(() => '');
        child.postMessage({ ...message, answer } satisfies ToServer);
      }),
    ),
    exited.then(() => ({ code: 'server-died', message: 'the server stopped while starting' })),
  ]);
  if ('code' in report) {
    child.kill();
    throw new SoPaLError(report.code, report.message);
  }

  child.once('exit', onDeath);
  return {
    port: report.port,
    async close() {
      child.off('exit', onDeath);
      child.postMessage('stop');
      const timer = setTimeout(() => child.kill(), STOP_MS);
      await exited;
      clearTimeout(timer);
    },
  };
};
