import { issuedEpochs } from '../../protocol/epochs.js';
import type { News } from '../../protocol/news.js';
import type { DeviceRow } from '../db/schema.js';
import { addressOf } from '../group/address.js';
import { proposalsFor } from '../group/confirmations.js';
import type { Context } from '../http/context.js';
import type { App } from './app.js';

/** The apps whose downloads a device keeps. Each tells `replica.news` how far its items show. */
const KEPT = ['capabilities', 'cards'];

/** What a device would get if it fetched everything. It is worked out only after a change near it. */
export async function newsFor(
  { store, replica, downloads }: Context,
  apps: App[],
  device: DeviceRow,
  longest: number,
): Promise<News> {
  const { person } = device;
  const now = store.now();
  const [epoch] = issuedEpochs(replica.settings.epochs, now);
  const stamp = `${longest} ${epoch.start}`;
  const told =
    person === null || replica.reloading ? undefined : replica.news.get(person, replica.graph);
  const last = told?.get(device.id);
  if (last?.stamp === stamp) return { ...last.news, now };

  return downloads.inTurn(async () => {
    const { version } = replica.news;
    const etags: News['etags'] = {};
    for (const app of apps.filter(({ name }) => KEPT.includes(name))) {
      etags[app.name] = `"${(await app.download!(device, { longest })).etag}"`;
    }
    const proposals = person !== null && (await proposalsFor(store.read, person, now)).length > 0;
    const news = { etags, proposals, page: (await addressOf(store)).urls[0]! };
    if (person !== null) {
      replica.news.keep(person, new Map(told).set(device.id, { stamp, news }), version);
    }
    return { ...news, now };
  });
}
