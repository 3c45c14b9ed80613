import assert from 'node:assert/strict';
import { Link } from '../../protocol/link.js';
import { otherRole } from '../../protocol/noise.js';
import { Intruder } from '../support/intruder.js';
import { typed } from './mutation.js';

const MAX_FRAMES = 1000;

/** Carries frames between an intruder and a link, whose own go to `inbox`: all, or `most` to the link. */
export function settle(intruder, link, inbox, most = Number.POSITIVE_INFINITY) {
  for (let frames = 0; ; frames++) {
    assert(frames < MAX_FRAMES, 'the conversation does not end');
    for (const frame of inbox.splice(0)) intruder.receive(frame);
    const frame = frames < most && intruder.outbox.shift();
    if (!frame) return;
    if (link.state !== 'closed') typed(() => link.receive(frame));
  }
}

/** Runs an intruder's conversation with a victim's link to its end. */
export function converse({ victim, victimListener, persona, ...options }) {
  let skew = 0;
  const now = () => Date.now() + skew;
  const inbox = [];
  const link = new Link({
    role: otherRole(options.role),
    now,
    groupKeys: () => victim.bundle.groupKeys(now()),
    send: (frame) => inbox.push(frame),
  });
  link.attach([victim], victimListener);
  const intruder = new Intruder([persona], { ...options, now });
  if (link.role === 'initiator') link.start();
  settle(intruder, link, inbox);
  // Whatever is still open must now time out.
  skew = 11_000;
  link.tick();
  settle(intruder, link, inbox);
}
