// Real bundles and real links, without the HTTP and the disk that a whole client brings.
import { randomBytes } from 'node:crypto';
import { Bundle } from '../../protocol/bundle.js';
import { Link } from '../../protocol/link.js';
import { SigningKey } from '../../protocol/primitives.js';
import { requirePerson } from '../../server/group/people.js';

/** A persona with the bundle that the group's server would now give a device of that person. */
export async function personaOf(group, id, overrides = {}) {
  const { replica, capabilities } = group.context;
  const deviceKey = new SigningKey(randomBytes(32));
  const { no } = await requirePerson(group.store.read, id);
  await replica.catchUp();
  const publicKey = deviceKey.publicKey.toString('base64url');
  const bundle = new Bundle(
    Buffer.concat((await capabilities.bundle({ person: no, publicKey })).body()),
  );
  return { id: 0, bundle, deviceKey, showNameWithin: 2, seeking: true, ...overrides };
}

/** Two links joined in memory. Each side is given its personas, and records what it is told. */
export function linkUp(ours, theirs, now = () => Date.now()) {
  const inFlight = [];
  const sides = [ours, theirs].map((personas, i) => {
    const side = { met: [], parted: [], notes: [], failed: [] };
    const link = new Link({
      role: i === 0 ? 'initiator' : 'responder',
      groupKeys: () => personas[0].bundle.groupKeys(now()),
      send: (frame) => inFlight.push({ to: 1 - i, frame }),
      now,
    });
    link.attach(personas, {
      met: (meeting) => side.met.push(meeting),
      parted: (meeting) => side.parted.push(meeting),
      note: (_, note) => side.notes.push(note),
      failed: (error) => side.failed.push(error.code),
    });
    return Object.assign(side, { link });
  });
  /** Delivers frames until there are none, or `most` of them. */
  const flush = (most = Number.POSITIVE_INFINITY) => {
    for (let count = 0; count < most && inFlight.length > 0; count++) {
      const { to, frame } = inFlight.shift();
      sides[to].link.receive(frame);
    }
  };
  sides[0].link.start();
  return { sides, inFlight, flush };
}

/** Runs a whole discovery, and returns what each side learns, with `common` as sorted IDs. */
export function measure(a, b, now = undefined) {
  const { sides, flush } = linkUp([a], [b], now);
  flush();
  return sides.map(({ met: [{ finding }] }) => ({
    length: finding.length,
    common: finding.common.map(({ id }) => id).sort(),
    via: finding.via,
  }));
}
