// Turns what was observed into findings and advice. No text here may hold a person's, a group's or
// a host's name, since people paste the report into public places.

import type { Check } from '../../device/contracts/diagnosis.js';
import type { InterfaceStatus, NetworkStatus } from '../../device/network/network.js';
import { counted } from '../../device/wording.js';

export type Finding = Omit<Check, 'id' | 'title'>;

/** How far our clock is ahead of the server's, or the code of why the server did not say. */
export type ServerObservation = { aheadMs: number | undefined } | { failure: string };

export interface BundleTimes {
  expiresAt: number;
  syncedAt?: number;
  /** A time that the server's clock had reached when it gave these keys. */
  issuedAt?: number;
}

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const VPN_NAME = /^(tun|tap|wg|ppp|ipsec|utun|tailscale|zt|nordlynx|cscotun|gpd)|vpn|wireguard/i;
const OTHER_WAYS = 'Connect by address, or turn on the relay.';

const ok = (finding: string): Finding => ({ verdict: 'ok', finding });
const warning = (finding: string, advice: string): Finding => ({
  verdict: 'warning',
  finding,
  advice,
});
const problem = (finding: string, advice: string): Finding => ({
  verdict: 'problem',
  finding,
  advice,
});
export const skipped = (finding: string): Finding => ({ verdict: 'skipped', finding });

function duration(ms: number): string {
  if (ms < 2 * HOUR) return counted(Math.max(1, Math.round(ms / MINUTE)), 'minute');
  if (ms < 48 * HOUR) return counted(Math.round(ms / HOUR), 'hour');
  return counted(Math.round(ms / (24 * HOUR)), 'day');
}

/** A whole IPv6 address can hold the hardware's, so it is left out. */
function label({ name, addresses }: InterfaceStatus): string {
  return `${name} (${addresses.find((address) => !address.includes(':')) ?? 'IPv6 only'})`;
}

function vpnOf({ interfaces }: NetworkStatus): InterfaceStatus | undefined {
  return interfaces.find(({ name, addresses }) => VPN_NAME.test(name) && addresses.length > 0);
}

function firewallAdvice(port: number, platform: string): string {
  if (platform === 'darwin') {
    return 'Allow Social PaL under System Settings, Privacy & Security, Local Network.';
  }
  if (platform === 'win32') {
    return 'Allow Social PaL through Windows Firewall, on public networks too, and remove any rule that blocks it.';
  }
  return `Allow UDP port 5353 and TCP port ${port} in this computer's firewall.`;
}

export function checkInterfaces(status: NetworkStatus): Finding {
  const used = status.interfaces.filter((nic) => nic.used);
  const leftOut = status.interfaces.filter((nic) => !nic.used && !nic.loopback);
  if (!status.online) {
    return leftOut.length > 0
      ? problem(
          `No network is in use. Left out: ${leftOut.map(label).join(', ')}.`,
          'Turn on the interface that leads to the others.',
        )
      : problem('This computer is on no network.', 'Join the Wi-Fi, or plug in a cable.');
  }
  const finding = `Using ${used.map(label).join(', ')}, port ${status.port}.`;
  const vpn = vpnOf(status);
  if (status.peers > status.peersHere) return ok(finding);
  if (used.every(({ loopback }) => loopback)) {
    return warning(`${finding} That reaches only this computer.`, 'Start without --interface lo.');
  }
  if (vpn) {
    return warning(
      `${finding} ${vpn.name} looks like a VPN, and many VPNs block the local network.`,
      "Allow local network access in the VPN's settings, or turn it off for a moment.",
    );
  }
  if (used.every(({ addresses }) => addresses.every((address) => address.startsWith('169.254.')))) {
    return warning(`${finding} The network gave this computer no address.`, 'Join it again.');
  }
  return ok(finding);
}

export function checkMulticast(status: NetworkStatus, platform: string): Finding {
  const used = status.interfaces.filter((nic) => nic.used);
  if (!status.online) return skipped('There is no network.');
  const working = used.filter((nic) => nic.heard === (nic.loopback ? 'self' : 'others'));
  if (working.length > 0) {
    return ok(`Announcements arrive on ${working.map(({ name }) => name).join(', ')}.`);
  }
  const failing = used.filter((nic) => nic.problem);
  if (failing.some((nic) => nic.problem === 'EADDRINUSE')) {
    return problem('Another program keeps UDP port 5353 to itself.', `Close it. Or: ${OTHER_WAYS}`);
  }
  if (used.every((nic) => nic.problem || nic.heard === 'nothing')) {
    const codes = failing.map((nic) => ` ${nic.name} gives ${nic.problem}.`).join('');
    return problem(
      `This computer does not hear even its own announcements.${codes}`,
      firewallAdvice(status.port, platform),
    );
  }
  return warning(
    'Announcements go out, but none has come from another computer.',
    `If others are here, this network blocks multicast or keeps its devices apart, as guest Wi-Fi often does. ${OTHER_WAYS}`,
  );
}

export function checkPeers(status: NetworkStatus, platform: string): Finding {
  const { peers, peersHere, strangers, unreachable } = status;
  const here = peersHere > 0 ? `, ${peersHere} of them on this computer` : '';
  const connected = `${counted(peers, 'device')} of your group connected${here}.`;
  if (unreachable.some(({ cause }) => cause === 'newer-version')) {
    return warning(`${connected} Others run a newer version.`, 'Update Social PaL.');
  }
  const heard = unreachable.filter(({ typed }) => !typed);
  if (heard.length > 0) {
    const causes = [...new Set(heard.map(({ cause }) => cause))].join(', ');
    const culprit = vpnOf(status) ? 'The VPN, a firewall' : 'A firewall, a VPN';
    return (peers > peersHere ? warning : problem)(
      `${connected} ${counted(heard.length, 'device')} heard but not reached (${causes}).`,
      `${culprit} or the Wi-Fi blocks connections both ways. ${firewallAdvice(status.port, platform)} If that does not help, turn on the relay.`,
    );
  }
  if (unreachable.length > 0) {
    return warning(
      `${connected} ${counted(unreachable.length, 'device')} asked for by address did not answer.`,
      'Check the address and the port, which may change when the other app restarts.',
    );
  }
  const others = strangers > 0 ? ` ${counted(strangers, 'device')} not of your group nearby.` : '';
  if (peers > peersHere || (peers > 0 && status.interfaces.every((n) => n.loopback || !n.used))) {
    return ok(connected + others);
  }
  return warning(
    connected + others,
    strangers > 0
      ? 'They joined another group, or one of you has not reached the server for too long. Have them run this check too.'
      : 'Check that someone has Social PaL open and not paused, on this same network: compare the start of your addresses, as cable and Wi-Fi can be two networks.',
  );
}

export function checkRelay({ relay }: NetworkStatus): Finding {
  if (relay.state === 'off') return skipped('The relay is off.');
  if (relay.state === 'connected') return ok('Connected to the relay.');
  if (relay.cause === 'not-member') {
    return problem(
      'The relay does not serve this group.',
      'Ask your operator to give the relay fresh keys.',
    );
  }
  if (relay.cause === 'full') {
    return problem('The relay or its room is full.', 'Agree on a room code with those near you.');
  }
  return problem(
    `The relay cannot be used (${relay.cause ?? 'no answer yet'}).`,
    "Check the relay's address, and sign in to the Wi-Fi if it has a welcome page.",
  );
}

export function checkServer(server: ServerObservation, isPinned = true): Finding {
  if (!('failure' in server)) return ok('The server answers, with the right certificate.');
  if (server.failure === 'proxy') {
    return warning(
      'The proxy does not lead to the server.',
      'Check HTTPS_PROXY or the proxy settings, with any password. If the server is inside your network, add it to NO_PROXY or their exceptions.',
    );
  }
  if (server.failure === 'wrong-certificate' && !isPinned) {
    return problem(
      "The certificate at the server's address is not trusted.",
      "Check this computer's date, and sign in to the Wi-Fi if it has a welcome page. Otherwise the certificate has expired, or this system lacks its authority: tell your operator.",
    );
  }
  if (server.failure === 'wrong-certificate') {
    return problem(
      "Something else answers at the server's address.",
      'Sign in to the Wi-Fi if it has a welcome page. If the group was set up afresh, ask for a new invite.',
    );
  }
  return warning(
    `The server cannot be reached (${server.failure}).`,
    'Finding people works without it until your keys expire. Ask your operator whether it is running.',
  );
}

export function checkClock(server: ServerObservation, bundle?: BundleTimes): Finding {
  if ('failure' in server || server.aheadMs === undefined) {
    return skipped('The server gave no time to compare with.');
  }
  const off = Math.abs(server.aheadMs);
  if (off < 5 * MINUTE) return ok("This computer's clock agrees with the server's.");
  const verdict = off < HOUR ? warning : problem;
  if (server.aheadMs > 0 && Date.now() - server.aheadMs < (bundle?.issuedAt ?? 0) - 5 * MINUTE) {
    return verdict(
      `The server's clock has gone back, and is ${duration(off)} behind this computer's.`,
      'Tell your operator. Until your keys expire, you can still meet those who have theirs.',
    );
  }
  return verdict(
    `This computer's clock is ${duration(off)} ${server.aheadMs > 0 ? 'ahead of' : 'behind'} the server's.`,
    "Set the date and time to automatic. If they are right already, the server's are wrong: tell your operator.",
  );
}

/** @param unwritable The system's code for why the profile cannot be written. */
export function checkBundle(times: BundleTimes, now: number, unwritable?: string): Finding {
  const keys = checkKeys(times, now);
  if (!unwritable) return keys;
  return (keys.verdict === 'problem' ? problem : warning)(
    `The profile cannot be written (${unwritable}), so new keys are lost at each restart. ${keys.finding}`,
    "Make room on the disk, or allow writing to the profile's folder.",
  );
}

function checkKeys({ expiresAt, syncedAt }: BundleTimes, now: number): Finding {
  const age = syncedAt === undefined ? '' : ` They were fetched ${duration(now - syncedAt)} ago.`;
  const advice = 'Run Social PaL on a network that reaches the server.';
  if (expiresAt <= now) {
    return problem(
      `Your keys expired ${duration(now - expiresAt)} ago.${age}`,
      `Check this computer's date. ${advice}`,
    );
  }
  const finding = `Your keys are good for ${duration(expiresAt - now)}.${age}`;
  const isMostlySpent = syncedAt !== undefined && now - syncedAt > 3 * (expiresAt - now);
  return isMostlySpent ? warning(finding, advice) : ok(finding);
}
