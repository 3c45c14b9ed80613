import { createPrivateKey, createPublicKey, diffieHellman } from 'node:crypto';
import { Handshake } from '../../protocol/noise.js';

const hex = (text) => Buffer.from(text, 'hex');

function ephemeralFrom(secret) {
  const key = hex(`302e020100300506032b656e04220420${secret}`);
  const privateKey = createPrivateKey({ key, format: 'der', type: 'pkcs8' });
  const { x } = createPublicKey(privateKey).export({ format: 'jwk' });
  const agree = (theirs) => {
    const jwk = { kty: 'OKP', crv: 'X25519', x: theirs.toString('base64url') };
    return diffieHellman({ privateKey, publicKey: createPublicKey({ key: jwk, format: 'jwk' }) });
  };
  return { agree, publicKey: Buffer.from(x, 'base64url') };
}

/** Plays a test vector's payloads, and returns what was sent, what was read and both hashes. */
export function playVector(vector) {
  const shakes = [
    new Handshake('initiator', hex(vector.init_prologue), ephemeralFrom(vector.init_ephemeral)),
    new Handshake('responder', hex(vector.resp_prologue), ephemeralFrom(vector.resp_ephemeral)),
  ];
  let transports;
  const messages = vector.messages.map(({ payload }, i) => {
    const [from, to] = [i % 2, 1 - (i % 2)];
    const sent = transports
      ? Buffer.concat(transports[from].sender.encrypt(hex(payload)))
      : shakes[from].write(hex(payload));
    const read = transports ? transports[to].receiver.decrypt(sent) : shakes[to].read(sent);
    if (i === 1) transports = shakes.map((shake) => shake.split());
    return { payload: read.toString('hex'), ciphertext: sent.toString('hex') };
  });
  return { messages, hashes: transports.map(({ hash }) => hash.toString('hex')) };
}
