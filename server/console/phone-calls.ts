// The console's calls for phones, and for the state of the server itself.
import { z } from 'zod';
import { APP_PATH } from '../../protocol/invite.js';
import { addressOf } from '../group/address.js';
import { readSettings } from '../group/settings.js';
import { readBranding } from '../kiosks/event.js';
import { mailStatus } from '../phones/mail/outbox.js';
import { describeMail } from '../phones/mail/settings.js';
import { listPlaces } from '../phones/places.js';
import { trustOfPhones } from '../phones/trust.js';
import { call, nothing, text } from './call.js';
import { directoryAlert } from './directory.js';
import { addPlace, dropMail, mailInvites, removePlace, setMail, testMail } from './phones.js';

const named = z.object({ name: text });
const mailServer = z.object({ url: text, from: text, user: text, password: text });

export const PHONE_CALLS = {
  alerts: call(nothing, async (_, store, _by, _replica, { health }) => {
    await health.refresh();
    // The database may be what is wrong.
    return { ...health.alerts, ...(await directoryAlert(store).catch(() => {})) };
  }),
  phones: call(nothing, async (_, store, _by, _replica, context) => ({
    page: String(new URL(APP_PATH, (await addressOf(store)).urls[0])),
    trust: await trustOfPhones(context),
    relay: (await readSettings(store.read)).relay,
    places: await listPlaces(store),
    event: await readBranding(store.read),
  })),
  addPlace: call(named, ({ name }, store, by) => addPlace(store, by, name)),
  removePlace: call(named, ({ name }, store, by) => removePlace(store, by, name)),

  mail: call(nothing, async (_, store, _by, _replica, { postman }) => ({
    server: await describeMail(store.read),
    problem: postman.problem,
    ...(await mailStatus(store)),
  })),
  saveMail: call(mailServer, async (input, store, by, _replica, { postman }) => {
    await setMail(store, by, input);
    postman.wake();
  }),
  removeMail: call(nothing, (_, store, by) => dropMail(store, by)),
  testMail: call(z.object({ to: text }), ({ to }, store) => testMail(store, to)),
  mailInvites: call(
    z.object({ ids: z.array(text).optional(), again: z.boolean().optional() }),
    async (who, store, by, _replica, { postman }) => {
      const counts = await mailInvites(store, by, who);
      postman.wake();
      return counts;
    },
  ),
};
