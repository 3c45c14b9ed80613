// The entry of the utility process in which the app hosts a group.
import './node-18.js';
import { codeOf, messageOf } from '../../protocol/errors.js';
import { useSystemProxy } from '../../system/proxy.js';
import { serveInProcess } from '../app/supervisor.js';
import type { FromServer, ToServer } from './launch-server.js';

const { parentPort } = process;
const report = (message: FromServer): void => parentPort.postMessage(message);

parentPort.setMaxListeners(0);
useSystemProxy(
  (proxyFor) =>
    new Promise((resolve) => {
      const hear = ({ data }: { data: ToServer }): void => {
        if (data === 'stop' || data.proxyFor !== proxyFor) return;
        parentPort.off('message', hear);
        resolve(data.answer);
      };
      parentPort.on('message', hear);
      report({ proxyFor });
    }),
);

serveInProcess(JSON.parse(process.argv.at(-1)!)).then(
  (server) => {
    parentPort.on('message', ({ data }: { data: ToServer }) => {
      if (data === 'stop') void server.close().finally(() => process.exit());
    });
    report({ port: server.port });
  },
  (error: unknown) => report({ code: codeOf(error) ?? 'failed', message: messageOf(error) }),
);
