// The entry of the utility process in which the app hosts a group.
import './node-18.js';
import { codeOf, messageOf } from '../../protocol/errors.js';
import { serveInProcess } from '../app/supervisor.js';
import type { ServerReport } from './launch-server.js';

const report = (message: ServerReport): void => process.parentPort.postMessage(message);

serveInProcess(JSON.parse(process.argv.at(-1)!)).then(
  (server) => {
    process.parentPort.once('message', () => server.close().finally(() => process.exit()));
    report({ port: server.port });
  },
  (error: unknown) => report({ code: codeOf(error) ?? 'failed', message: messageOf(error) }),
);
