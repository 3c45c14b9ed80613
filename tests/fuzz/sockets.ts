// Whole listeners and clients on loopback. Anything that they throw ends this process.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { connect } from 'node:net';
import fc from 'fast-check';
import { WebSocket, WebSocketServer } from 'ws';
import { LocalNetwork } from '../../main/network/local-network.js';
import { Link } from '../../protocol/link.js';
import { makeTicket } from '../../protocol/relay-keys.js';
import {
  decodeRelayMessage,
  encodeRelayMessage,
  RELAY_PROTOCOL,
} from '../../protocol/relay-messages.js';
import { Relay } from '../../relay/relay.js';
import { edits, mutantsOf, mutate, note } from './mutation.js';
import { GROUP_KEY, NONCE, RELAY_SAMPLES } from './relay-samples.js';

const groupKeys = () => [{ epoch: 1, key: GROUP_KEY }];
const createLink = (role, send) => new Link({ role, send, groupKeys, now: Date.now });

async function startVictim() {
  const serviceType = `fuzz-${process.pid}`;
  const network = await LocalNetwork.start({
    createLink,
    groupKeys,
    interfaces: ['lo'],
    serviceType,
  });
  return network.on('link', () => assert.fail('linked with a peer that has no key'));
}

/** A sample message, changed or not. */
const relayInputs = fc.record({
  sample: fc.constantFrom(...RELAY_SAMPLES),
  changes: fc.option(edits, { freq: 3, nil: [] }),
});

/** Sends, and then finds out whether the other end has dealt with it and is still there. */
function survives(ws, bytes) {
  return new Promise((resolve) => {
    const answer = (alive) => () => resolve(ws.off('pong', yes).off('close', no) && alive);
    const [yes, no] = [answer(true), answer(false)];
    ws.on('pong', yes).on('close', no).send(bytes);
    ws.ping();
  });
}

async function listener() {
  const { port } = await startVictim();
  // No port is stated, so there is no address for the victim to call back.
  const request = Buffer.from(
    `GET /?spare HTTP/1.1\r\nHost: 127.0.0.1\r\nConnection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: ${'A'.repeat(22)}==\r\n\r\n`,
  );
  const opening = Buffer.from([0x82, 0x80 + 34, 0, 0, 0, 0, ...Array(34).fill(1)]);
  const inputs = fc.oneof(
    mutantsOf([request]).map((bytes) => Buffer.concat([bytes, opening])),
    mutantsOf([opening]).map((bytes) => Buffer.concat([request, bytes])),
  );
  const check = async (bytes) => {
    const socket = connect(port, '127.0.0.1').end(bytes);
    const answer = await socket.toArray().catch(() => []);
    note(String(answer[0] ?? '').slice(9, 12) || 'silence');
  };
  return { inputs, check };
}

async function relay() {
  const options = { host: '127.0.0.1', port: 0, serves: () => true, bytesPerSecond: 1e12 };
  const { port } = await Relay.start(options);
  const enter = async () => {
    const ws = new WebSocket(`ws://127.0.0.1:${port}`, RELAY_PROTOCOL).on('error', () => {});
    const next = async () => decodeRelayMessage((await once(ws, 'message'))[0]);
    const tickets = [makeTicket(GROUP_KEY, (await next()).nonce)];
    ws.send(encodeRelayMessage({ kind: 'join', tickets }));
    return { ws, peers: (await next()).peers };
  };
  const bystander = await enter();
  bystander.ws.on('close', () => assert.fail('the bystander lost its connection'));
  bystander.ws.on('message', (bytes) => {
    const message = decodeRelayMessage(bytes);
    assert('peer' in message);
    if (message.kind !== 'left') note('forwarded');
  });
  let member = await enter();
  const [peer] = member.peers;
  const check = async ({ sample, changes }) => {
    if (await survives(member.ws, mutate(encodeRelayMessage({ ...sample, peer }), changes))) return;
    note('cut off');
    member = await enter();
  };
  return { inputs: relayInputs, check };
}

async function relayClient() {
  const network = await startVictim();
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  await once(server, 'listening');
  let ws;
  let sent = 0;
  const rejoin = async () => {
    network.setRelay({ url: `ws://127.0.0.1:${server.address().port}` });
    [ws] = await once(server, 'connection');
    ws.on('error', () => {});
    for (const message of [
      { kind: 'challenge', nonce: NONCE },
      { kind: 'welcome', peers: [1] },
    ]) {
      ws.send(encodeRelayMessage(message));
    }
    sent = 0;
  };
  await rejoin();
  const check = async ({ sample, changes }) => {
    const alive = await survives(ws, mutate(encodeRelayMessage(sample), changes));
    note(alive ? 'borne' : 'hung up');
    if (!alive || ++sent > 1000) await rejoin();
  };
  return { inputs: relayInputs, check };
}

export async function targets() {
  return { listener: await listener(), relay: await relay(), 'relay client': await relayClient() };
}
