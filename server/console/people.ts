// What an operator does to people and their devices. Each action is logged with the change itself.
import { personId, tidy } from '../../formats/identifiers.js';
import { SoPaLError } from '../../protocol/errors.js';
import type { Store } from '../db/store.js';
import { noteDeparture } from '../group/departed.js';
import { revokeDevices } from '../group/devices.js';
import { erasedHash, erasePerson } from '../group/erasure.js';
import { addPerson } from '../group/identifiers.js';
import { mergeInto } from '../group/merge.js';
import { lookUpPerson, personNumbered, requirePerson } from '../group/people.js';
import { BY_OPERATOR, suspend } from '../group/suspension.js';
import { type Operator, recordAction } from './action-log.js';

const MAX_TEXT = 254;

export function checkedId(text: string): string {
  const id = personId(text);
  if (id.length > 0 && id.length <= MAX_TEXT) return id;
  throw new SoPaLError('bad-request', `an ID has 1 to ${MAX_TEXT} characters`);
}

/** Adds someone who is in no file, and returns their ID. @throws {SoPaLError} `exists`, `erased`. */
export function addByHand(store: Store, by: Operator, text: string, name = ''): Promise<string> {
  return store.write(async (writer) => {
    const { db } = writer;
    const id = checkedId(text);
    if (name.length > MAX_TEXT) {
      throw new SoPaLError('bad-request', `a name has up to ${MAX_TEXT} characters`);
    }
    const known = await lookUpPerson(db, id);
    if (known) {
      throw new SoPaLError('exists', `the group already has them, as ${JSON.stringify(known.id)}`);
    }
    const erased = db.selectFrom('erased').select('hash');
    if (await erased.where('hash', '=', erasedHash(writer.secret, id)).executeTakeFirst()) {
      throw new SoPaLError('erased', 'they were erased on request: let them back in first');
    }
    const person = await addPerson(writer, id, tidy(name) || undefined);
    await recordAction(writer, by, { kind: 'add-person', person });
    return id;
  });
}

/** Deletes people with their ties and devices. A file that lists them brings them back. */
export function removePeople(store: Store, by: Operator, ids: string[]): Promise<void> {
  return store.write(async (writer) => {
    const people = new Set<number>();
    for (const id of ids) people.add((await requirePerson(writer.db, id)).no);
    for (const person of people) {
      await noteDeparture(writer, person, true);
      await erasePerson(writer, person, false);
      await recordAction(writer, by, { kind: 'remove-person', person });
    }
  });
}

/** Shuts people out until they are readmitted. @throws {SoPaLError} `unknown-person`, for all. */
export function suspendPeople(store: Store, by: Operator, ids: string[]): Promise<void> {
  return store.write(async (writer) => {
    const people = new Set<number>();
    for (const id of ids) people.add((await requirePerson(writer.db, id)).no);
    await suspend(writer, [...people], BY_OPERATOR);
    for (const person of people) await recordAction(writer, by, { kind: 'suspend', person });
  });
}

/** Makes one person of two, and returns the ID that they keep: the first's. */
export function mergeByHand(
  store: Store,
  by: Operator,
  id: string,
  otherId: string,
): Promise<string> {
  return store.write(async (writer) => {
    const { db } = writer;
    const main = (await personNumbered(db, (await requirePerson(db, id)).no))!;
    const other = (await personNumbered(db, (await requirePerson(db, otherId)).no))!;
    if (main.no === other.no) {
      throw new SoPaLError('bad-request', `both are the same person, ${JSON.stringify(main.id)}`);
    }
    await recordAction(writer, by, { kind: 'merge', person: await mergeInto(writer, main, other) });
    return main.id;
  });
}

/** Revokes a member's device or a kiosk. @throws {SoPaLError} `not-found`. */
export function revokeDevice(store: Store, by: Operator, id: string): Promise<void> {
  return store.write(async (writer) => {
    const device = await writer.db
      .selectFrom('devices')
      .select(['person', 'name'])
      .where('id', '=', id)
      .executeTakeFirst();
    if (!device) throw new SoPaLError('not-found', `no device has the ID ${JSON.stringify(id)}`);
    await revokeDevices(writer, [id]);
    // A member's device is often named after them, so its name stays out of the log.
    const { person, name } = device;
    await recordAction(
      writer,
      by,
      person === null ? { kind: 'revoke-kiosk', detail: name } : { kind: 'revoke-device', person },
    );
  });
}
