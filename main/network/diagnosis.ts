import { setTimeout as sleep } from 'node:timers/promises';
import type { Membership } from '../../client/membership.js';
import { FolderStorage } from '../../client/node/folder-storage.js';
import type { Check, Diagnosis } from '../../device/contracts/diagnosis.js';
import type { Network } from '../../device/network/network.js';
import { codeOf, type SoPaLError } from '../../protocol/errors.js';
import type { ServerAddress } from '../../protocol/invite.js';
import { PROTOCOL_VERSION } from '../../protocol/limits.js';
import {
  type BundleTimes,
  checkBundle,
  checkClock,
  checkInterfaces,
  checkMulticast,
  checkPeers,
  checkRelay,
  checkServer,
  type Finding,
  type ServerObservation,
  skipped,
} from './checks.js';
import { probeServer } from './server-probe.js';

export interface DiagnosisInput {
  /** Absent while paused. */
  network?: Network;
  /** Absent until the device has joined a group, as is `bundle`. */
  server?: ServerAddress;
  bundle?: BundleTimes;
  /** Where the profile is, to see whether it can be written. */
  profileDir?: string;
  /** The default is long enough for a call to time out. */
  listenMs?: number;
}

const TITLES: Record<Check['id'], string> = {
  interfaces: 'Network',
  multicast: 'Multicast',
  peers: 'Devices',
  relay: 'Relay',
  server: 'Server',
  clock: 'Clock',
  bundle: 'Keys',
};

const PAUSED: Finding = {
  verdict: 'problem',
  finding: 'Social PaL is paused, so it sees nobody and nobody sees it.',
  advice: 'Resume it.',
};
const NOT_JOINED: Finding = {
  verdict: 'problem',
  finding: 'This device has no keys of a group.',
  advice: 'Join one with an invite link.',
};

/** What a diagnosis needs to know of a device in a group. */
export function factsOf({ api, bundle, syncedAt }: Membership): DiagnosisInput {
  const issuedAt = 1000 * bundle.header.epochs[0]!.start;
  return { server: api.address, bundle: { expiresAt: bundle.expiresAt, syncedAt, issuedAt } };
}

/** Answers "why can't I see anyone?" by asking the network and the server afresh. */
export async function diagnose(input: DiagnosisInput): Promise<Diagnosis> {
  const { network, server, bundle, profileDir, listenMs = 4500 } = input;
  const { platform } = process;
  network?.search();
  const [seen] = await Promise.all([server && observe(server), network && sleep(listenMs)]);
  const unwritable = bundle && profileDir ? await whyUnwritable(profileDir) : undefined;
  const status = network?.status;
  const paused = skipped('Not checked while paused.');
  const alone = skipped('There is no server to ask.');
  const findings: Record<Check['id'], Finding> = {
    interfaces: status ? checkInterfaces(status) : PAUSED,
    multicast: status ? checkMulticast(status, platform) : paused,
    peers: status ? checkPeers(status, platform) : paused,
    relay: status ? checkRelay(status) : paused,
    server: seen ? checkServer(seen, server?.pin !== null) : alone,
    clock: seen ? checkClock(seen, bundle) : alone,
    bundle: bundle ? checkBundle(bundle, Date.now(), unwritable) : NOT_JOINED,
  };
  const ids = Object.keys(TITLES) as Check['id'][];
  const checks = ids.map((id) => ({ id, title: TITLES[id], ...findings[id] }));
  return { checks, report: formatReport(checks) };
}

function whyUnwritable(profileDir: string): Promise<string | undefined> {
  return new FolderStorage(profileDir).checkWritable().then(
    () => undefined,
    (error: SoPaLError) => codeOf(error.cause) ?? error.code,
  );
}

async function observe({ urls, pin }: ServerAddress): Promise<ServerObservation> {
  try {
    return { aheadMs: await Promise.any(urls.map((url) => probeServer(url, pin))) };
  } catch (all) {
    const errors: SoPaLError[] = (all as AggregateError).errors;
    const error = errors.find(({ code }) => code === 'wrong-certificate') ?? errors[0];
    return { failure: codeOf(error?.cause) ?? error?.code ?? 'unreachable' };
  }
}

function formatReport(checks: Check[]): string {
  const lines = checks.flatMap(({ verdict, title, finding, advice }) => [
    `${verdict.padEnd(8)} ${title.padEnd(10)} ${finding}`,
    ...(advice ? [`${'Next:'.padStart(14).padEnd(19)} ${advice}`] : []),
  ]);
  const system = `${process.platform} ${process.arch}, protocol ${PROTOCOL_VERSION}`;
  return [`Social PaL network check (${system})`, '', ...lines].join('\n');
}
