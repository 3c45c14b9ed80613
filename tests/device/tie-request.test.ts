import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { TieRequest } from '../../device/tie-request.js';
import { newNonce } from '../../protocol/tie-code.js';

/** Two requests whose notes pass through `tamper` when `flush` is called. */
function pair({ bindings = Array(2).fill(randomBytes(32)), tamper = (note) => note } = {}) {
  const queue = [];
  const sides = ['initiator', 'responder'].map((role, i) => ({
    request: new TieRequest(),
    meeting: { role, binding: bindings[i], send: (note) => queue.push([1 - i, tamper(note)]) },
  }));
  const flush = () => {
    while (queue.length > 0) {
      const [to, note] = queue.shift();
      sides[to].request.receive(sides[to].meeting, note);
    }
  };
  const act = (i, action, deliver = true) => {
    sides[i].request[action](sides[i].meeting);
    if (deliver) flush();
  };
  return { act, read: (field) => sides.map(({ request }) => request[field]) };
}

test('two who propose at once get one code', () => {
  const { act, read } = pair();
  act(0, 'propose', false);
  act(1, 'propose');
  expect(read('stage')).toEqual(['comparing', 'comparing']);
  expect(read('code')).toEqual([expect.stringMatching(/^\d{3} \d{3}$/), read('code')[0]]);
});

test('a nonce other than the one committed to gives no code', () => {
  const { act, read } = pair({
    tamper: (note) => (note.type === 'tie-open' ? { ...note, nonce: newNonce() } : note),
  });
  act(0, 'propose');
  act(1, 'propose');
  expect([read('stage')[1], read('code')[1]]).toEqual(['cancelled', null]);
});

test('a device in the middle cannot pass the exchange from one channel to another', () => {
  const { act, read } = pair({ bindings: [randomBytes(32), randomBytes(32)] });
  act(0, 'propose');
  act(1, 'propose');
  expect(read('code')[1]).toBeNull();
});

test('one confirmation is not enough, and either can back out', () => {
  const { act, read } = pair();
  act(0, 'confirm');
  act(0, 'propose');
  act(0, 'confirm');
  act(1, 'propose');
  act(0, 'confirm');
  expect(read('stage')).toEqual(['confirmed', 'comparing']);
  act(1, 'cancel');
  expect(read('stage')).toEqual(['cancelled', null]);
});
