// The servers that ours is compared with, on the same Express, TLS and certificate.
// Usage: baselines.ts DATA_DIR SIZES_FILE, where the file maps each token to its body's size.

import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import express, { type Request, type RequestHandler } from 'express';
import { sql } from 'kysely';
import { Capabilities } from '../../server/apps/capabilities.js';
import { Digests } from '../../server/graph/digests.js';
import type { Layers } from '../../server/graph/graph.js';
import type { Replica } from '../../server/graph/replica.js';
import { certificateOf } from '../../server/group/address.js';
import { readSettings } from '../../server/group/settings.js';
import { hashToken } from '../../server/group/tokens.js';
import { openGroup } from '../../server/open.js';

const [dataDir = '', sizesFile = ''] = process.argv.slice(2);
const store = await openGroup({ dataDir });
const settings = await readSettings(store.read);
const sizes = new Map<string, number>(JSON.parse(readFileSync(sizesFile, 'utf8')));
const ready = randomBytes(Math.max(...sizes.values()));

const tokenOf = (request: Request): string =>
  request.headers.authorization!.slice('Bearer '.length);

interface Reached {
  no: number;
  distance: number;
  id: string | null;
  name: string | null;
  seed: string | null;
}

/** Everyone within two ties, nearest first, with their seeds and the direct ties' names. */
async function reach(person: number): Promise<Reached[]> {
  const { rows } = await sql<Reached>`
    with first (no) as (select b from ties where a = ${person} union select a from ties where b = ${person}),
    reached (no, distance) as (
      select no, min(distance) from (
        select cast(${person} as integer) as no, 0 as distance
        union all select no, 1 from first
        union all select b, 2 from first cross join ties on a = first.no
        union all select a, 2 from first cross join ties on b = first.no)
      group by no)
    select reached.no, distance, id, name, items.value as seed from reached
    left join people on distance < 2 and people.no = reached.no
    left join items on items.person = reached.no and app = 'capabilities'
    order by distance, reached.no`.execute(store.read);
  return rows;
}

/** Our own code makes the bundle. Only where it gets the people, names and seeds from differs. */
function bundles(
  prepare: (capabilities: Capabilities, person: number) => Promise<Partial<Replica>>,
): RequestHandler {
  const replica = { settings, revokedKeys: () => [], news: new Digests() } as unknown as Replica;
  const capabilities = new Capabilities({ store, replica });
  return async (request, response) => {
    const device = await store.read
      .selectFrom('devices')
      .selectAll()
      .where('token_hash', '=', hashToken(tokenOf(request)))
      .executeTakeFirstOrThrow();
    Object.assign(replica, await prepare(capabilities, device.person!));
    response.end(Buffer.concat((await capabilities.download(device)).body()));
  };
}

const app = express();
app.get('/bare', (request, response) => {
  response.end(ready.subarray(0, sizes.get(tokenOf(request))));
});
app.get('/unchanged', (_request, response) => {
  response.writeHead(304).end();
});
app.get(
  '/sql',
  bundles(async (capabilities, person) => {
    const rows = await reach(person);
    for (const { no, seed } of rows) capabilities.follow(no, seed);
    const near = rows.filter(({ distance }) => distance < 2);
    const layers: Layers = {
      people: Int32Array.from(rows, ({ no }) => no),
      ends: [1, near.length, rows.length],
    };
    return {
      layers: async () => layers,
      names: async () => near.map(({ id, name }) => ({ id: id!, name: name ?? id! })),
    };
  }),
);

const server = createServer(await certificateOf(store), app).listen(0, '127.0.0.1', () => {
  console.log(`listening on https://127.0.0.1:${(server.address() as AddressInfo).port}`);
});
