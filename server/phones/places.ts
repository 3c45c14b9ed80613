// A place is a lasting room at the relay. The server keeps its name, and never hears who enters.
import { tidy } from '../../formats/identifiers.js';
import { SoPaLError } from '../../protocol/errors.js';
import { formatRoomLink, MAX_PLACE_NAME, newRoomCode } from '../../protocol/room-link.js';
import type { Db, Tables } from '../db/schema.js';
import type { Store, Writer } from '../db/store.js';
import { addressOf } from '../group/address.js';

declare module '../db/schema.js' {
  interface Tables {
    /** `folded` is the name in lower case. */
    places: { code: string; name: string; folded: string };
  }
}

export interface Place {
  code: string;
  name: string;
  link: string;
}

function fold(name: string): string {
  return tidy(name).toLowerCase();
}

function placeNamed(db: Db, name: string): Promise<Tables['places'] | undefined> {
  return db.selectFrom('places').selectAll().where('folded', '=', fold(name)).executeTakeFirst();
}

async function withLinks(store: Store, rows: Tables['places'][]): Promise<Place[]> {
  const server = (await addressOf(store)).urls[0]!;
  return rows.map(({ code, name }) => ({
    code,
    name,
    link: formatRoomLink({ kind: 'place', server, code, name }),
  }));
}

/**
 * The place of that name, made if there is none: asking again gives the link on the poster.
 * @param made Runs in the write that makes one.
 */
export async function makePlace(
  store: Store,
  given: string,
  made?: (writer: Writer, name: string) => Promise<void>,
): Promise<Place> {
  const name = tidy(given);
  if (name.length === 0 || name.length > MAX_PLACE_NAME) {
    throw new SoPaLError('bad-request', `a place's name has 1 to ${MAX_PLACE_NAME} characters`);
  }
  const make = async (writer: Writer): Promise<Tables['places']> => {
    const first = await placeNamed(writer.db, name);
    if (first) return first;
    const row = { code: newRoomCode(), name, folded: fold(name) };
    await writer.db.insertInto('places').values(row).execute();
    await made?.(writer, name);
    return row;
  };
  const row = (await placeNamed(store.read, name)) ?? (await store.write(make));
  return (await withLinks(store, [row]))[0]!;
}

export async function listPlaces(store: Store): Promise<Place[]> {
  const rows = await store.read.selectFrom('places').selectAll().execute();
  rows.sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }));
  return withLinks(store, rows);
}

/** Its posters go on working, as a relay knows no list. @throws {SoPaLError} `not-found`. */
export async function forgetPlace({ db }: Writer, name: string): Promise<string> {
  const place = await placeNamed(db, name);
  if (!place) throw new SoPaLError('not-found', `there is no place ${JSON.stringify(name)}`);
  await db.deleteFrom('places').where('code', '=', place.code).execute();
  return place.name;
}
