// Brings what a device holds from its server up to date.
import { completeBundle } from '../protocol/bundle.js';
import { fromBase64Url, toBase64Url } from '../protocol/bytes.js';
import { codeOf } from '../protocol/errors.js';
import { type News, newsSchema } from '../protocol/news.js';
import { decodeSignedSets, encodeSignedSets } from '../protocol/signed-sets.js';
import type { Profile } from './profile.js';
import type { ServerApi } from './server-api.js';

type Downloads = Profile['downloads'];

/** Signed sets of one epoch follow those of the last epoch that is held. */
function completeSignedSets(download: Buffer, held: Buffer): Buffer {
  const sets = decodeSignedSets(download);
  if (sets.length === 0 || sets[0]!.epoch !== sets.at(-1)!.epoch) return download;
  const old = decodeSignedSets(held);
  return encodeSignedSets([...old.filter(({ epoch }) => epoch === old.at(-1)!.epoch), ...sets]);
}

/** For each app: whose ETag in the news speaks for it, and how to fill in an epoch that was left out. */
const APPS = [
  { app: 'capabilities', follows: 'capabilities', complete: completeBundle },
  { app: 'signed-sets', follows: 'capabilities', complete: completeSignedSets },
  { app: 'cards', follows: 'cards', complete: (download: Buffer) => download },
];

function unlessMissing(error: unknown): undefined {
  if (codeOf(error) !== 'not-found') throw error;
}

/** `undefined` from a server of release 0.1.0, which has no such route. */
export function fetchNews(api: ServerApi, patient: boolean): Promise<News | undefined> {
  return api.json({ method: 'GET', path: '/v1/news', patient }, newsSchema).catch(unlessMissing);
}

/** Fetches what the news says has changed, or without news asks for each. A kiosk keeps only a bundle. */
export async function fetchDownloads(
  api: ServerApi,
  { downloads: old, enrolment }: Profile,
  news: News | undefined,
): Promise<Downloads> {
  let downloads = old;
  for (const { app, follows, complete } of enrolment.kind === 'member' ? APPS : APPS.slice(0, 1)) {
    if (news && news.etags[follows] === old[follows]?.etag) continue;
    const held = old[app];
    const call = api.call({
      method: 'GET',
      path: `/v1/apps/${app}`,
      etag: held?.etag,
      patient: !old.capabilities,
    });
    const reply = await (app === 'capabilities' ? call : call.catch(unlessMissing));
    if (!reply || reply.status === 304) continue;
    const body = held ? complete(reply.body, fromBase64Url(held.body)) : reply.body;
    downloads = { ...downloads, [app]: { etag: reply.etag, body: toBase64Url(body) } };
  }
  return downloads;
}
