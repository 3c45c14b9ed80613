// A real SMTP server on loopback, which keeps what it is sent.
import { once } from 'node:events';
import { SMTPServer } from 'smtp-server';
import { onTestFinished } from 'vitest';

export const refusal = (responseCode, message) =>
  Object.assign(new Error(message), { responseCode });

function decoded(source) {
  const [head, ...parts] = source.split('\r\n\r\n');
  const body = parts.join('\n\n');
  if (/encoding: base64/i.test(head)) return { head, text: String(Buffer.from(body, 'base64')) };
  const bytes = body
    .replaceAll('=\r\n', '')
    .replace(/=([\dA-F]{2})/g, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
  return { head, text: String(Buffer.from(bytes, 'latin1')) };
}

/**
 * `onRecipient(address)` and `onLetter(letter)` may be set to answer with a refusal. A letter for
 * which the second gives `'cut'` or `'hang'` is kept, and never answered for.
 */
export async function startMailServer({ port = 0, host = '127.0.0.1', ...options } = {}) {
  const mail = { letters: [], onRecipient: (_) => {}, onLetter: (_) => {} };
  const server = new SMTPServer({
    authOptional: true,
    allowInsecureAuth: true,
    disableReverseLookup: true,
    closeTimeout: 1,
    logger: false,
    onAuth: ({ username, password }, _, done) =>
      password === 'sesame' ? done(null, { user: username }) : done(refusal(535, 'Wrong password')),
    onRcptTo: ({ address }, _, done) => done(mail.onRecipient(address)),
    async onData(stream, { envelope, secure, user }, done) {
      const source = String(Buffer.concat(await stream.toArray()));
      const to = envelope.rcptTo.map(({ address }) => address).join();
      const letter = { to, source, secure, user, ...decoded(source) };
      const answer = mail.onLetter(letter);
      if (!(answer instanceof Error)) mail.letters.push(letter);
      if (answer === 'cut') for (const connection of server.connections) connection.close();
      else if (answer !== 'hang') done(answer);
    },
    ...options,
  }).on('error', () => {});
  await once(server.listen(port, host), 'listening');
  const close = () => new Promise((resolve) => server.close(resolve));
  onTestFinished(close);
  const bound = server.server.address().port;
  return Object.assign(mail, {
    port: bound,
    url: `smtp://${host}:${bound}`,
    recipients: () => mail.letters.map(({ to }) => to).sort(),
    close,
  });
}
