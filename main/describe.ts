import type { Sighting } from '../device/peer.js';
import { nameOf, sentenceOf } from '../device/wording.js';

/** Who someone is and how they are tied to me, in the words of the window, for a terminal. */
export function describePeer(peer: Sighting): [who: string, how: string] {
  const who = peer.name === null ? `${nameOf(peer)} (alias)` : nameOf(peer);
  const { checkedIn } = peer;
  const time = checkedIn && new Date(checkedIn.at).toLocaleTimeString([], { timeStyle: 'short' });
  return [who, sentenceOf(peer) + (checkedIn ? `; checked in at ${checkedIn.kiosk}, ${time}` : '')];
}
