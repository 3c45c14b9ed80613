import { randomBytes } from 'node:crypto';
import { Membership } from '../../client/membership.js';
import { nodePlatform } from '../../client/node/platform.js';
import type { Diagnosis } from '../../device/contracts/diagnosis.js';
import type { NetworkSettings } from '../../device/neighbourhood.js';
import type { GroupKey } from '../../protocol/bundle.js';
import { codeOf } from '../../protocol/errors.js';
import { Link } from '../../protocol/link.js';
import { SigningKey } from '../../protocol/primitives.js';
import { diagnose, factsOf } from './diagnosis.js';
import { LocalNetwork } from './local-network.js';

/**
 * Runs the diagnosis without the app. It proves membership to those nearby and goes no further,
 * so nobody lists it. Without a profile it still checks the network.
 * @throws {SoPaLError} If the profile is damaged, or as `LocalNetwork.start` does.
 */
export async function diagnoseProfile(
  profileDir: string,
  settings: NetworkSettings,
): Promise<Diagnosis> {
  const membership = await Membership.open(nodePlatform({ profileDir })).catch((error) => {
    if (codeOf(error) === 'no-profile') return undefined;
    throw error;
  });
  const groupKeys = (): GroupKey[] => membership?.bundle.groupKeys(Date.now()) ?? [];
  const presenceKey = new SigningKey(randomBytes(32));
  const network = await LocalNetwork.start({
    ...settings,
    groupKeys,
    networks: () => membership?.networks ?? [],
    createLink: (role, send) => new Link({ role, send, groupKeys, presenceKey, now: Date.now }),
  });
  try {
    return await diagnose({ network, profileDir, ...(membership && factsOf(membership)) });
  } finally {
    await network.close();
  }
}
