// What a group should hold after each thing that an operator does, in plain sets and with no SQL.
import { isDeepStrictEqual } from 'node:util';

const pair = (one, other) => [one, other].sort().join(' ');

/** Each active row is tied to its manager, and to those with the same one. */
function tiesIn(rows) {
  const managed = rows.filter(({ gone, manager }) => !gone && manager);
  return managed.flatMap(({ key, manager }) => [
    pair(key, manager),
    ...managed
      .filter((it) => it.manager === manager && it.key < key)
      .map((it) => pair(key, it.key)),
  ]);
}

/** People go by their lasting IDs. `by` is who has suspended them: a kind of source, or the operator. */
export class Model {
  state = {
    people: new Map(),
    listed: { file: new Set(), directory: new Set() },
    ties: { file: new Set(), directory: new Set() },
    /** By token. */
    devices: new Map(),
    last: undefined,
  };
  erased = new Set();
  revoked = new Set();

  read(kind, given, complete) {
    const { people, listed, ties } = this.state;
    const before = structuredClone({ people, listed, ties });
    const rows = given.filter(({ key }) => !this.erased.has(key));
    for (const { key, address, gone } of rows) {
      if (gone && !people.has(key)) continue;
      if (!people.has(key)) people.set(key, { member: false, by: null });
      const person = people.get(key);
      listed[kind].add(key);
      if (!gone) person.address = address;
      if (gone) person.by ??= kind;
      else if (person.by === kind) person.by = null;
    }
    const active = new Set(rows.filter(({ gone }) => !gone).map(({ key }) => key));
    for (const key of complete ? listed[kind] : [])
      if (!active.has(key)) people.get(key).by ??= kind;
    const waits = (key) => !active.has(key) && people.get(key).by === kind;
    const kept = [...ties[kind]].filter((tie) => tie.split(' ').some(waits));
    ties[kind] = new Set([...kept, ...tiesIn(given)].filter((tie) => this.#has(tie)));

    const after = structuredClone({ people, listed, ties });
    if (!isDeepStrictEqual(before, after)) this.state.last = { kind, before, after };
  }

  /** Takes back what the last reading did, and nothing that was done since. */
  undo() {
    const { people, listed, ties, last } = this.state;
    const { kind, before, after } = last;
    for (const [key, person] of people) {
      const was = before.people.get(key);
      if (!was) {
        if (person.member) person.by ??= kind;
        else people.delete(key);
        continue;
      }
      person.address = was.address;
      if (was.by === after.people.get(key).by || person.by === 'operator') continue;
      person.by = was.by;
    }
    listed[kind] = new Set([...before.listed[kind]].filter((key) => people.has(key)));
    ties[kind] = new Set([...before.ties[kind]].filter((tie) => this.#has(tie)));
    this.state.last = undefined;
  }

  join(key, token) {
    this.state.people.get(key).member = true;
    this.state.devices.set(token, key);
  }

  revoke(token) {
    this.revoked.add(token);
    this.state.devices.delete(token);
  }

  erase(key) {
    const { people, listed, ties, devices } = this.state;
    this.erased.add(key);
    people.delete(key);
    for (const [token, owner] of devices) if (owner === key) this.revoke(token);
    for (const kind of Object.keys(ties)) {
      listed[kind].delete(key);
      ties[kind] = new Set([...ties[kind]].filter((tie) => this.#has(tie)));
    }
  }

  backUp() {
    return structuredClone(this.state);
  }

  /** Whoever is shut out now stays so. */
  restore(backup) {
    const live = this.state.people;
    this.state = structuredClone(backup);
    for (const key of this.erased) this.erase(key);
    for (const token of this.revoked) this.revoke(token);
    for (const [key, person] of this.state.people) {
      const by = live.get(key)?.by ?? null;
      person.by = by === 'operator' ? by : (person.by ?? by);
    }
  }

  #has(tie) {
    return tie.split(' ').every((key) => this.state.people.has(key));
  }

  /** Sorted, each as two lasting IDs. */
  countingTies() {
    const { people, ties } = this.state;
    return [...new Set([...ties.file, ...ties.directory])]
      .filter((tie) => tie.split(' ').every((key) => people.get(key).by === null))
      .sort();
  }

  /** The status with which the server answers a device. */
  statusOf(token) {
    const person = this.state.people.get(this.state.devices.get(token));
    return person ? (person.by ? 403 : 200) : 401;
  }
}
