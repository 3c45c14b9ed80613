import { join } from 'node:path';
import { utilityProcess } from 'electron';
import { SoPaLError } from '../../protocol/errors.js';
import { packageRoot } from '../../server/http/package-root.js';
import type { LaunchServer } from '../app/supervisor.js';

const STOP_MS = 5000;

/** The one message that the server's process sends. Any message to it means stop. */
export type ServerReport = { port: number } | { code: string; message: string };

/** Runs the server in a utility process, so that neither its load nor its death hurts the app. */
export const launchServer: LaunchServer = async (place, onDeath) => {
  const entry = join(packageRoot(), 'dist', 'electron', 'server.cjs');
  const child = utilityProcess.fork(entry, [JSON.stringify(place)], {
    serviceName: 'Social PaL server',
  });
  const exited = new Promise<void>((resolve) => child.once('exit', () => resolve()));
  const report = await Promise.race([
    new Promise<ServerReport>((resolve) => child.once('message', resolve)),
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
