import assert from 'node:assert/strict';
import { isIP } from 'node:net';
import dns from 'dns-packet';
import fc from 'fast-check';
import { parseRelayUrl } from '../../device/network/relay-client.js';
import { isPort, parseEndpoint } from '../../main/network/address.js';
import { isAddressedDirectly, readCall } from '../../main/network/direct.js';
import { asksFor, makeOffer, readSightings } from '../../main/network/mdns-records.js';
import { isServerName, serverName } from '../../main/network/server-finder.js';
import { formatEndpoint, siteOf } from '../../protocol/addresses.js';
import { Bundle } from '../../protocol/bundle.js';
import { formatLink, parseInvite } from '../../protocol/invite.js';
import { isValidTicket } from '../../protocol/relay-keys.js';
import { decodeRelayMessage, encodeRelayMessage } from '../../protocol/relay-messages.js';
import { decodeSignedSets } from '../../protocol/signed-sets.js';
import { joinChain } from './group.js';
import { mutantsOf, note, typed } from './mutation.js';
import { NONCE, RELAY_SAMPLES, TICKET } from './relay-samples.js';

const textsLike = (...samples) =>
  fc.oneof(
    { weight: 4, arbitrary: mutantsOf(samples.map((text) => Buffer.from(text))).map(String) },
    fc.string({ unit: 'binary' }),
  );

/** A target for a function that either throws or returns something that `verify` checks. */
const parser = (inputs, parse, verify = (_parsed, _input) => {}) => ({
  inputs,
  check(input) {
    const parsed = typed(() => parse(input));
    if (parsed === undefined) return;
    note('read');
    verify(parsed, input);
  },
});

function mdns() {
  const domain = '_x._tcp.local';
  const { records, host } = makeOffer('x', 'name', 4000);
  const addresses = ['10.0.0.7', '203.0.113.9'].map((data) => ({ type: 'A', name: host, data }));
  const questions = [{ type: 'PTR', name: domain }];
  const samples = [
    { type: 'response', answers: [...records, ...addresses] },
    { questions, additionals: records },
    { questions, answers: records },
  ];
  const check = (bytes) => {
    let packet;
    try {
      packet = dns.decode(bytes);
    } catch {
      return note('undecodable'); // The socket drops these.
    }
    if (asksFor(packet, records)) note('asked');
    const sightings = readSightings(packet, domain, '10.0.0.2', (a) => a.startsWith('10.'));
    assert(sightings.length <= 4);
    for (const { host, port } of sightings) {
      note('sighted');
      assert(isIP(host) && host.startsWith('10.') && isPort(port));
    }
  };
  return { inputs: mutantsOf(samples.map((packet) => dns.encode(packet))), check };
}

export async function targets(folder) {
  const { p2 } = await joinChain(folder);
  const token = 'A'.repeat(43);
  const name = serverName('group', Buffer.alloc(12));
  return {
    mdns: mdns(),
    'relay message': parser(
      mutantsOf(RELAY_SAMPLES.map(encodeRelayMessage)),
      decodeRelayMessage,
      (message, bytes) => {
        assert.deepEqual(encodeRelayMessage(message), bytes);
        for (const ticket of message.tickets ?? []) {
          // Anyone can sign for a key of their own, but no relay is told to serve that.
          if (isValidTicket(ticket, NONCE) && ticket.key.equals(TICKET.key))
            assert.deepEqual(ticket, TICKET);
        }
      },
    ),
    address: parser(
      textsLike('192.168.1.20:40123', '[fe80::1%eth0]:80', 'ada.local:1'),
      parseEndpoint,
      (endpoint) => assert.deepEqual(parseEndpoint(formatEndpoint(endpoint)), endpoint),
    ),
    'relay address': parser(
      textsLike('wss://relay.example.org/path', 'http://[::1]:7434', '10.0.0.1:7434'),
      parseRelayUrl,
      (url) => assert.match(url.href, /^wss?:\/\/[^#]+$/),
    ),
    "caller's request": {
      inputs: fc.tuple(
        textsLike('/?port=4000&spare', '/?port=1'),
        textsLike('10.0.0.1:4000', '[::1]:4000'),
        fc.oneof(fc.ipV6(), textsLike('2001:db8::1', '::ffff:1.2.3.4', 'fe80::1%a.1')),
      ),
      check([url, host, forwardedFor]) {
        const { port } = readCall(url);
        assert(port === undefined || isPort(port));
        note(isAddressedDirectly({ headers: { host } }) ? 'accepted' : 'refused');
        if (isIP(forwardedFor) === 6)
          assert.match(siteOf(forwardedFor), /^([\da-f]{1,4}:){4}:\/64$/);
      },
    },
    'server name': {
      inputs: fc.option(textsLike(name), { freq: 50, nil: name }),
      check(text) {
        assert.equal(isServerName(text, 'group'), text === name);
        note(text === name ? 'ours' : 'other');
      },
    },
    invite: parser(
      textsLike(formatLink({ urls: ['https://10.0.0.1:7433'], pin: token, token })),
      parseInvite,
      ({ urls }) => assert(urls.every((url) => new URL(url).protocol === 'https:')),
    ),
    bundle: parser(
      mutantsOf([p2.download('capabilities')]),
      (bytes) => new Bundle(bytes),
      (bundle) => {
        for (const { epoch } of bundle.groupKeys(0)) {
          for (let degree = 0; degree < bundle.degrees; degree++) bundle.set(epoch, degree);
        }
      },
    ),
    'signed sets': parser(mutantsOf([p2.download('signed-sets')]), decodeSignedSets),
  };
}
