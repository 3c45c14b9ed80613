import { z } from 'zod';
import { secretSchema } from '../../../protocol/notes.js';
import { LIMITS, type PeerActions } from '../../contracts/app.js';
import { action, type Handlers } from '../../contracts/surface.js';
import type { Peers } from '../../peers.js';
import type { Thread } from '../conversations.js';
import type { AppContext } from './context.js';
import { id, length, nothing } from './inputs.js';

const target = z.object({ peer: id });
const share = z.object({
  secret: secretSchema,
  within: length,
  minutes: z
    .int()
    .min(1)
    .max(7 * 24 * 60),
});

/** What I can do with someone nearby. */
export function peerActions(app: AppContext): Handlers<PeerActions> {
  const peers = (): Peers => app.session.device.peers;

  function record(peer: string): void {
    app.session.conversations.record(app.session.peer(peer));
  }

  function note(peer: string, change: Partial<Thread>): void {
    app.session.conversations.change(app.session.peer(peer), change);
    app.changed();
  }

  return {
    wave: action(target, ({ peer }) => {
      peers().wave(peer);
      record(peer);
    }),
    say: action(target.extend({ text: z.string().max(LIMITS.message) }), ({ peer, text }) => {
      peers().say(peer, text.trim());
      record(peer);
    }),
    markRead: action(target, ({ peer }) => note(peer, { unread: 0 })),
    reveal: action(target, ({ peer }) => peers().reveal(peer)),
    mute: action(target.extend({ muted: z.boolean() }), ({ peer, muted }) => {
      peers().mute(peer, muted);
      note(peer, { muted });
    }),
    proposeTie: action(target, ({ peer }) => peers().proposeTie(peer)),
    confirmTie: action(target, ({ peer }) => peers().confirmTie(peer)),
    cancelTie: action(target, ({ peer }) => peers().cancelTie(peer)),
    take: action(target.extend({ offer: id }), ({ peer, offer }) =>
      app.session.sharing.take(peer, offer).finally(() => app.changed()),
    ),
    forgetTaken: action(z.object({ id }), (taken) => {
      app.session.sharing.forget(taken.id);
      app.changed();
    }),
    clearHistory: action(nothing, async () => {
      const { conversations, history } = app.session;
      conversations.clear();
      history.kept.taken = [];
      app.changed();
      await history.save();
    }),
    share: action(share, ({ secret, within, minutes }) =>
      app.session.sharing.start(secret, within, minutes),
    ),
    stopSharing: action(z.object({ id }), (stopped) => app.session.sharing.stop(stopped.id)),
  };
}
