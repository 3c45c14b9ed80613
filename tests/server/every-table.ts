import { findPerson } from '../../server/group/people.js';
import { enrol, randomKey } from '../support/http.js';

/** Gives ada, who is tied to bob and cy, a row in every table. Each secret has "secret" in it. */
export async function fillEveryTable(group) {
  const ada = await enrol(group, 'ada');
  await ada.send('PUT /v1/apps/capabilities', { body: { seed: randomKey(), renew: false } });
  await ada.send('PUT /v1/apps/cards', { body: { desk: '4.12', phone: '', workingOn: '' } });
  await ada.send('POST /v1/account/ties/remove', { body: { id: 'cy' } });
  await group.store.write(async ({ db, now }) => {
    const [person, other] = [(await findPerson(db, 'ada')).no, (await findPerson(db, 'bob')).no];
    const expires_at = now + 3_600_000;
    const [hash, provider] = ['secret hash', 'work'];
    const rows = {
      identifiers: { hash, person },
      erased: { hash: 'secret of another' },
      erased_aliases: { hash: 'secret of their address', id_hash: 'secret of another' },
      confirmations: { person, other, expires_at },
      proposals: { a: person, b: other, kiosk: 'Hall', expires_at },
      revoked_keys: { public_key: randomKey(), expires_at },
      providers: { id: provider, kind: 'oidc', label: 'Work', settings: '{}', secrets: 'secret' },
      accounts: {
        id: 'secret id',
        provider,
        person,
        subject_hash: hash,
        name: 'A. L.',
        tokens: 'secret',
      },
      directory: { kind: 'ldap', settings: '{}', secrets: 'secret', reads: 0, outdated_below: 1 },
      reported_ties: { provider, person, other },
      pending_sign_ins: { hash, body: 'secret', expires_at },
      unlisted: { person },
      stand_ins: { hash, person: other },
      contact_books: { person, book: 'phone', size: 12 },
      contact_listings: { person, hash, book: 'phone' },
      actions: {
        no: 1,
        taken_at: now,
        via: 'command',
        operator: 'root',
        kind: 'invite',
        person,
        detail: '',
      },
      departed: { hash: 'secret of one removed', person: 900_000, barred: 1 },
      departed_ties: { a: person, b: 900_000 },
      suspensions: { person: (await findPerson(db, 'cy')).no, cause: 'operator', since: now },
      lasting_ids: { scope: 'employeeid', key: '1815', person },
      listings: { kind: 'file', name: 'sample.csv' },
      bylines: { source: 1, replaced: 0, name: 'A. Lovelace', works: '[0]', person },
      undo_steps: { run: 1, person, step: 'suspended', value: '' },
      undo_ties: { run: 1, a: person, b: other, added: 1 },
      places: { code: 'c0de', name: 'Hall', folded: 'hall' },
      outbox: { person, asked: 0, tries: 0, due_at: expires_at },
      mailings: { person, state: 'sent', problem: '', tried_at: now },
      withdrawn: { mark: 'secret of a lost badge' },
      unprinted: { person },
      badges: { hash, person, salt: 'secret' },
    };
    for (const [table, row] of Object.entries(rows))
      await db.insertInto(table).values(row).execute();
  });
  return ada;
}
