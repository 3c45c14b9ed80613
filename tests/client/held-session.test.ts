// A library session that the peer holds open, or spins out, while the graph changes.
import { expect, test } from 'vitest';
import { askFor } from '../../client/shares.js';
import { RecordType } from '../../protocol/wire.js';
import { carry, joinAs } from '../support/clients.js';
import { withCode } from '../support/errors.js';
import { startGroup } from '../support/group.js';
import { exchange, Intruder, personaFrom } from '../support/intruder.js';

const secret = { kind: 'note', title: 'Door', text: '4711' };

async function members(...ids) {
  const group = await startGroup('ada-bob ada-cy cy-dee', { names: { ada: 'Ada Lovelace' } });
  return Promise.all(ids.map((id) => joinAs(group, id)));
}

test('a session that is held open runs no second discovery, and takes no secret after a removal', async () => {
  const [ada, bob] = await members('ada', 'bob');
  const intruder = new Intruder([personaFrom(bob.membership)]);
  exchange(intruder, ada);
  await ada.account.removeTie('bob');
  await ada.renewCapability();
  const { id } = ada.share(secret);

  askFor(id, intruder.met[0], bob.membership);
  intruder.meetings.setPersona(personaFrom(bob.membership));
  exchange(intruder, ada);
  expect(intruder.notes).toEqual([{ type: 'refuse', offer: id }]);
  expect(intruder.count(RecordType.introduction)).toBe(1);
});

test('someone who is still near gets a secret across a sync', async () => {
  const [ada, dee] = await members('ada', 'dee');
  const { id } = ada.share(secret);
  carry(dee, ada, dee.startSoPaLSession('peer'));
  await ada.account.removeTie('bob');
  carry(dee, ada, dee.requestSecret('peer', id));
  expect(dee.getSecret('peer', id)).toEqual(secret);
});

test('a discovery that is spun out past a removal shows no name', async () => {
  const [ada, bob] = await members('ada', 'bob');
  const intruder = new Intruder([personaFrom(bob.membership)]);
  exchange(intruder, ada, 4);
  await ada.account.removeTie('bob');
  expect(() => exchange(intruder, ada)).toThrow(withCode('aborted'));
  expect(intruder.read).not.toContain('Ada Lovelace');
});
