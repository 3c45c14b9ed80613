// Random work by an operator, on a running server and on a plain model. MODEL_SEEDS=N runs more.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { chartOf } from '../../formats/people/chart.js';
import { Bundle } from '../../protocol/bundle.js';
import { backUp } from '../../server/backup/backup.js';
import { restore } from '../../server/backup/restore.js';
import { eraseOnRequest, readmit } from '../../server/console/erasure.js';
import { revokeDevice, suspendPeople } from '../../server/console/people.js';
import { listTies } from '../../server/group/ties.js';
import { applyReading } from '../../server/import/apply.js';
import { importFile } from '../../server/import/import-file.js';
import { undoLastImport } from '../../server/import/undo.js';
import { HOOKS } from '../../server/open.js';
import { tempDir } from '../support/cleanup.js';
import { saved } from '../support/files.js';
import { startGroup } from '../support/group.js';
import { enrol } from '../support/http.js';
import { Model } from './roster-model.js';

const SEEDS = Array.from({ length: Number(process.env.MODEL_SEEDS ?? 4) }, (_, i) => i + 1);
const STEPS = 60;
const BY = { via: 'command', name: 'Olive' };
const NAMES = {
  file: ['Ada', 'Bob', 'Cy', 'Di', 'Ed', 'Flo', 'Gus', 'Hal'],
  directory: ['Ivy', 'Jo', 'Kit', 'Lou', 'Max', 'Ned', 'Oz', 'Pia'],
};

function generator(seed) {
  let state = seed * 7919;
  const next = () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
  return {
    chance: (odds) => next() < odds,
    pick: (list) => list[Math.floor(next() * list.length)],
  };
}

test.each(SEEDS)(
  'who can sync, and which ties count, are as in the model (seed %i)',
  async (seed) => {
    const { chance, pick } = generator(seed);
    const group = await startGroup('', { limits: { failureBurst: 10_000 } });
    const { store } = group;
    const model = new Model();
    const [devices, backups, done] = [[], [], []];
    // An address always begins with its owner's first name, which is how answers are read back.
    const keyOf = (id) => `K-${/^[a-z]+/.exec(id)[0]}`;
    const renames = new Map();

    function rowsOf(kind) {
      const rows = [];
      for (const name of NAMES[kind].filter((_, at) => at < 2 || chance(0.85))) {
        if (chance(0.08)) renames.set(name, (renames.get(name) ?? 0) + 1);
        const address = `${name.toLowerCase()}.${renames.get(name) ?? 0}@example.com`;
        const manager = pick(rows.filter(({ gone }) => !gone))?.key;
        const gone = rows.length > 1 && chance(0.12);
        rows.push({ key: keyOf(address), name: `${name} Sample`, address, manager, gone });
      }
      return rows;
    }
    const someone = (wanted) => pick([...model.state.people].filter(([, it]) => wanted(it))) ?? [];

    const steps = {
      async import() {
        const [rows, complete] = [rowsOf('file'), chance(0.4)];
        const lines = rows.map(({ key, name, address, manager, gone }) =>
          [key, name, address, manager, gone ? 'Terminated' : 'Active'].join(),
        );
        const text = `Employee ID,Name,Email,Manager ID,Status\n${lines.join('\n')}\n`;
        await importFile(store, saved(text, 'staff.csv'), { complete });
        model.read('file', rows, complete);
        return `${complete} ${lines.join(' / ')}`;
      },
      async sync() {
        const rows = rowsOf('directory');
        const listed = rows.map((row) => ({ ...row, company: null, aliases: [] }));
        const people = await chartOf(listed, 'ldap');
        await applyReading(store, {
          kind: 'directory',
          source: 'directory',
          complete: true,
          people,
        });
        model.read('directory', rows, true);
        return rows.map(Object.values).join(' / ');
      },
      async undo() {
        const undone = store.write(undoLastImport);
        if (!model.state.last) return expect(undone).rejects.toMatchObject({ code: 'not-found' });
        await undone;
        model.undo();
      },
      async join() {
        const [key, person] = someone(({ by }) => !by);
        if (!person) return;
        devices.push(await enrol(group, person.address));
        model.join(key, devices.at(-1).token);
        return key;
      },
      async suspend() {
        const [key, person] = someone(() => true);
        if (!person) return;
        await suspendPeople(store, BY, [chance(0.5) ? person.address : key]);
        person.by = 'operator';
        return key;
      },
      async readmit() {
        const [key, person] = someone(({ by }) => by);
        if (!person) return;
        await readmit(store, BY, person.address);
        person.by = null;
        return key;
      },
      async revoke() {
        const device = pick(devices.filter(({ token }) => model.state.devices.has(token)));
        if (!device) return;
        await revokeDevice(store, BY, device.id);
        model.revoke(device.token);
      },
      async erase() {
        const [key, person] = someone(() => true);
        if (!person || model.erased.size > 1) return;
        await eraseOnRequest(store, BY, person.address);
        model.erase(key);
        return key;
      },
      async backUp() {
        const path = join(tempDir(), 'group.backup');
        await backUp(group, path);
        backups.push({ path, state: model.backUp() });
      },
      async restore() {
        const backup = pick(backups);
        if (!backup) return;
        await restore(group, backup.path, true, HOOKS);
        model.restore(backup.state);
        return backups.indexOf(backup);
      },
    };
    const often = ['import', 'import', 'sync', 'sync', 'join', 'join', 'readmit', 'undo'];

    for (let step = 0; step < STEPS; step++) {
      const name = pick([...Object.keys(steps), ...often]);
      done.push(`${name} ${(await steps[name]()) ?? ''}`);
      const story = `${done.join('\n').replace(/K-|@example.com|\w+ Sample,/g, '')}\n`;
      const ties = model.countingTies();
      const stored = (await listTies(store.read)).map((tie) => tie.map(keyOf).sort().join(' '));
      expect(stored.sort(), story).toEqual(ties);

      for (const device of devices) {
        const { status, bytes } = await device.send('GET /v1/apps/capabilities');
        expect(status, story).toBe(model.statusOf(device.token));
        if (status !== 200) continue;
        const { me, ties: own, revoked } = new Bundle(bytes).header;
        const key = model.state.devices.get(device.token);
        expect(me.id, story).toBe(model.state.people.get(key).address);
        const expected = ties.filter((tie) => tie.split(' ').includes(key));
        expect(own.map(({ id }) => [key, keyOf(id)].sort().join(' ')).sort(), story).toEqual(
          expected,
        );
        for (const { token, publicKey } of devices) {
          // The server does not list a device that a restore has made it forget.
          if (model.statusOf(token) === 401 && !model.revoked.has(token)) continue;
          expect(revoked.includes(publicKey), story).toBe(model.statusOf(token) !== 200);
        }
      }
    }
  },
);
