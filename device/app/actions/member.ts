import { z } from 'zod';
import { SoPaLError } from '../../../protocol/errors.js';
import { parseRoomLink } from '../../../protocol/room-link.js';
import type { ChoiceActions, MemberActions, RoomActions } from '../../contracts/app.js';
import { action, type Handlers } from '../../contracts/surface.js';
import { parseRelayUrl } from '../../network/relay-client.js';
import { settingsSchema } from '../settings.js';
import { accountActions } from './account.js';
import type { AppContext } from './context.js';
import { link, nothing } from './inputs.js';
import { peerActions } from './peers.js';

function choiceActions(app: AppContext): Handlers<ChoiceActions> {
  return {
    answerNameQuestion: action(settingsSchema.pick({ showNameWithin: true }), (answer) =>
      app.session.change({ ...answer, askName: false }),
    ),
    changeSettings: action(settingsSchema.partial().strict(), async (changes) => {
      const { session } = app;
      if (changes.relay) parseRelayUrl(changes.relay.url);
      if (changes.startAtLogin !== undefined) app.setLoginItem?.(changes.startAtLogin);
      await session.change(changes);
      app.changed();
    }),
    setPaused: action(z.object({ paused: z.boolean() }), (paused) => app.session.change(paused)),
    sync: action(nothing, async () => {
      const { device } = app.session;
      await device.sync();
      const { problem } = device.state.sync;
      if (problem) throw new SoPaLError('server-unreachable', problem);
    }),
  };
}

function roomActions(app: AppContext): Handlers<RoomActions> {
  return {
    enterRoom: action(z.object({ link }), (room) =>
      app.session.visits.enter(parseRoomLink(room.link)),
    ),
    leavePlace: action(nothing, () => app.session.visits.leavePlace()),
    stopSeeking: action(nothing, () => app.session.visits.stopSeeking()),
    showCode: action(nothing, () => app.session.visits.showCode(app.pageServer)),
    hideCode: action(nothing, () => app.session.visits.hideCode()),
  };
}

export function memberActions(app: AppContext): Handlers<MemberActions> {
  return {
    ...choiceActions(app),
    ...peerActions(app),
    ...roomActions(app),
    ...accountActions(app),
  };
}
