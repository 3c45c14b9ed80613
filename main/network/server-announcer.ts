import { isLoopback, plainAddress } from '../../protocol/addresses.js';
import { isWildcard } from '../../server/group/own-addresses.js';
import type { RunningServer } from '../../server/server.js';
import { Beacon } from './beacon.js';
import { InterfaceWatcher } from './interface-watcher.js';
import { listInterfaces } from './interfaces.js';
import { SERVER_SERVICE_TYPE, serverName } from './server-finder.js';

/**
 * Lets members find a server again when its computer changes address, and keeps the addresses in
 * new invites up to date. It announces only where the server listens.
 * @param host The address that the server was told to listen on.
 */
export function announceServer(
  { port, store, context }: RunningServer,
  host = '::',
): { close(): Promise<void> } {
  const interfaces = interfacesFor(host);
  if (interfaces?.length === 0) return { close: async () => {} };
  const name = (): string => serverName(store.secret.groupId);
  const beacon = new Beacon({ type: SERVER_SERVICE_TYPE, offer: { port, name } });
  const watcher = new InterfaceWatcher({ interfaces });
  beacon.use(watcher.used);
  watcher.on('change', () => {
    beacon.use(watcher.used);
    // The check is a write of where the server now is.
    void context.health.refresh();
  });
  return {
    close() {
      watcher.close();
      return beacon.close();
    },
  };
}

function interfacesFor(host: string): string[] | undefined {
  if (isWildcard(host)) return undefined;
  if (isLoopback(host)) return ['lo'];
  return listInterfaces({})
    .filter(({ addresses }) => addresses.some(({ address }) => address === plainAddress(host)))
    .map(({ name }) => name);
}
