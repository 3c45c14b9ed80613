import { BlockList, isIP } from 'node:net';
import { plainAddress } from '../../protocol/addresses.js';
import { SoPaLError } from '../../protocol/errors.js';

const NAMED: Record<string, string[]> = {
  loopback: ['127.0.0.0/8', '::1'],
  private: ['10.0.0.0/8', '172.16.0.0/12', '192.168.0.0/16', 'fc00::/7'],
};

/**
 * A test of whether an address is in one of `networks`: addresses, ranges such as `10.1.0.0/16`,
 * `loopback` or `private`.
 * @throws {SoPaLError} `bad-option`.
 */
export function among(networks: string[]): (address: string | undefined) => boolean {
  const list = new BlockList();
  for (const network of networks.flatMap((name) =>
    Object.hasOwn(NAMED, name) ? NAMED[name]! : name,
  )) {
    const [, address = '', prefix] = /^([^/]+)(?:\/(\d+))?$/.exec(network) ?? [];
    const bits = isIP(address) === 4 ? 32 : 128;
    if (!isIP(address) || Number(prefix) > bits) {
      throw new SoPaLError('bad-option', `${JSON.stringify(network)} is not an address or a range`);
    }
    list.addSubnet(address, Number(prefix ?? bits), bits === 32 ? 'ipv4' : 'ipv6');
  }
  return (given) => {
    const address = plainAddress(given);
    const family = networks.length > 0 && isIP(address);
    return Boolean(family) && list.check(address, family === 4 ? 'ipv4' : 'ipv6');
  };
}
