import { randomBytes } from 'node:crypto';
import { SoPaLClient } from '../../client/index.js';
import { encodeProfile } from '../../client/profile.js';
import { BUNDLE_VERSION, encodeBundle } from '../../protocol/bundle.js';
import { toBase64Url } from '../../protocol/bytes.js';
import { DEFAULT_SCHEDULE, issuedEpochs } from '../../protocol/epochs.js';

const TIES = 175;
const random = (): string => toBase64Url(randomBytes(32));

/** Two sets of `size` capabilities, of which `common` are in both. */
export function overlappingSets(size: number, common: number): [Buffer, Buffer] {
  const shared = randomBytes(16 * common);
  const set = (): Buffer => Buffer.concat([randomBytes(16 * (size - common)), shared]);
  return [set(), set()];
}

/** Members with 175 ties each and none in common, whose degree-1 sets are `sets`: length 4. */
export function clientsHolding(sets: Buffer[]): Promise<SoPaLClient[]> {
  const [epoch] = issuedEpochs(DEFAULT_SCHEDULE, Date.now() + 3_600_000);
  const shared = {
    version: BUNDLE_VERSION,
    group: {
      id: 'sample',
      name: 'Sample data',
      maxLength: 4,
      selfReportedTies: false,
      signingKey: random(),
    },
    me: { id: 'sample', name: 'Sample' },
    credential: null,
  } as const;
  const epochs = [{ ...epoch, groupKey: random() }];
  const ties = Array.from({ length: TIES }, (_, i) => ({ id: `${i}`, name: `${i}` }));
  return Promise.all(
    sets.map(async (set) => {
      const sizes = [
        { near: 1, far: TIES },
        { near: 1 + TIES, far: set.length / 16 - 1 - TIES },
      ];
      const bundle = encodeBundle({ ...shared, epochs, ties, sizes, revoked: [] }, [
        randomBytes(16 * (1 + TIES)),
        set,
      ]);
      const profile = await encodeProfile(
        {
          server: { urls: ['https://127.0.0.1:1'], pin: null },
          enrolment: { device: 'sample', kind: 'member', name: 'Sample', token: random() },
          deviceKey: random(),
          downloads: { capabilities: { etag: '', body: toBase64Url(bundle) } },
          syncedAt: 0,
        },
        undefined,
      );
      const nothing = async (): Promise<void> => {};
      return SoPaLClient.open({
        storage: { place: 'memory', read: async () => profile, write: nothing, remove: nothing },
      });
    }),
  );
}
