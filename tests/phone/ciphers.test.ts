import { readFileSync } from 'node:fs';
import { build } from 'esbuild';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import published from '../../docs/protocol-vectors.json' with { type: 'json' };
import * as node from '../../protocol/ciphers.js';
import { inBrowser } from '../../scripts/build-phone.js';
import { Buffer as BrowserBuffer } from '../../web/buffer.js';
import * as web from '../../web/ciphers.js';
import { newPage } from '../support/browser.js';
import { needData, root } from '../support/needs.js';

const standIn = './tests/phone/in-browser.ts';

/** Runs `contents` in Chromium, bundled as the phone's worker is. Its exports are in `bundled`. */
async function pageWith(context, contents) {
  const { outputFiles } = await build({
    ...inBrowser,
    stdin: { contents, resolveDir: root },
    alias: { vitest: standIn, 'node:crypto': standIn },
    globalName: 'bundled',
    write: false,
  });
  const page = await newPage(context);
  await page.addScriptTag({ content: outputFiles[0].text });
  return page;
}

test('in a browser, the published vectors hold', async (context) => {
  const page = await pageWith(
    context,
    `import './tests/protocol/vectors.test.ts'; export { compared } from '${standIn}';`,
  );
  const [[actual]] = await page.evaluate('bundled.compared');
  expect(actual).toEqual(published.expected);
});

test('in a browser, the channel reproduces the published Noise vectors', async (context) => {
  const file = needData(context, 'noise/nn-25519-aesgcm-sha256.json');
  const { vectors } = JSON.parse(readFileSync(file, 'utf8'));
  const page = await pageWith(context, `export * from './tests/protocol/noise-vectors.ts';`);
  const played = await page.evaluate((all) => all.map(window.bundled.playVector), vectors);
  expect(played).toHaveLength(3);
  for (const [at, { messages, hashes }] of played.entries()) {
    expect(messages).toEqual(vectors[at].messages);
    expect(hashes).toEqual(Array(2).fill(vectors[at].handshake_hash ?? hashes[0]));
  }
});

test('the browser’s ciphers and bytes give what Node’s do', () => {
  const bytes = (minLength, maxLength = minLength) => fc.uint8Array({ minLength, maxLength });
  const results = (ciphers, Bytes, [key, nonce, data, text]) => {
    const sealed = Buffer.concat(ciphers.encryptGcm(key, nonce, data, nonce));
    const signer = ciphers.ed25519(key);
    return [
      ciphers.sha256(data, text),
      ciphers.hmac(key, text, data),
      ciphers.blockCipher(key)(key),
      sealed,
      ciphers.decryptGcm(key, nonce, sealed, nonce),
      signer.publicKey,
      signer.sign(data),
      Bytes.from(text),
      Bytes.from(Bytes.from(data).toString()),
      Bytes.from(Bytes.from(data).toString('base64url')),
      Bytes.from(Buffer.from(data).toString('base64url'), 'base64url'),
    ].map((result) => [...result]);
  };
  const inputs = fc.tuple(bytes(32), bytes(12), bytes(0, 200), fc.string({ unit: 'binary' }));
  for (const input of fc.sample(inputs, 20)) {
    expect(results(web, BrowserBuffer, input)).toEqual(results(node, Buffer, input));
  }
});

test('they refuse a changed message, a wrong signature and a key of low order', () => {
  const [key, nonce, data] = [32, 12, 40].map(web.randomBytes);
  const sealed = Buffer.concat(web.encryptGcm(key, nonce, data, nonce));
  sealed[0] ^= 1;
  expect(() => web.decryptGcm(key, nonce, sealed, nonce)).toThrow();
  const { publicKey, sign } = node.ed25519(key);
  const verdicts = [data, nonce].map((said) => web.verifyEd25519(publicKey, said, sign(data)));
  expect(verdicts).toEqual([true, false]);
  expect(() => web.newEphemeralKey().agree(Buffer.alloc(32))).toThrow();
});
