import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { buildLab } from '../lan/lab.js';
import { startMailServer } from '../phones/mail-server.js';
import { tempDir } from '../support/cleanup.js';
import { runCli, startCli } from '../support/cli.js';
import { argumentsFor } from '../support/database.js';
import { makeCertificate } from './certificates.js';
import { openGroup, patiently, placeIn, startInstance } from './site.js';

const FROM = ['--from', 'hello@example.org'];
const PEOPLE = Array.from({ length: 40 }, (_, i) => `p${10 + i}@example.com`);

test.for(['SQLite', 'PostgreSQL'])(
  'on %s, sending resumes after a kill and an outage, and nobody gets two',
  async (kind, context) => {
    const location = await placeIn(context, kind);
    await openGroup(location, `${PEOPLE.join(' ')} E7`);
    const admin = (...args) => startCli(['admin', 'mail', ...args, ...argumentsFor(location)]);
    const first = await startMailServer();
    expect((await admin('set', first.url, ...FROM).ended).code).toBe(0);

    first.onLetter = () => (first.letters.length === 9 ? 'hang' : undefined);
    const killed = admin('send', '--all');
    await vi.waitFor(() => expect(first.letters).toHaveLength(10), patiently);
    await killed.stop('SIGKILL');
    await first.close();
    expect(await admin('send', '--all').ended).toMatchObject({
      code: 1,
      stdout: 'Written to before: 10\nWithout an address: 1\nSent: 0\n',
      stderr: expect.stringMatching(/connection was refused.*30 still to send/s),
    });

    const second = await startMailServer({ port: first.port });
    await startInstance(location);
    await Promise.all([admin('send', '--all').ended, admin('send', '--all').ended]);
    await expect
      .poll(() => [...first.recipients(), ...second.recipients()], patiently)
      .toEqual(PEOPLE);
    const status = async () => JSON.parse((await admin('status', '--json').ended).stdout);
    await expect.poll(status, patiently).toMatchObject({
      sent: 39,
      waiting: 0,
      problems: [{ id: PEOPLE[9], state: 'unsure' }],
    });
    const { text } = second.letters.at(-1);
    expect((await runCli(['join', text, '--profile', tempDir()])).stdout).toContain('Joined');
  },
);

test('off this computer, nothing is sent without TLS and a certificate that is trusted', async (context) => {
  const host = await (await buildLab(context)).host('mail', '10.1.0.25/24');
  const dataDir = tempDir();
  await openGroup({ dataDir }, 'ada@example.com');
  const { cert, key } = await makeCertificate(90, '10.1.0.25');
  const trusted = join(tempDir(), 'trusted.pem');
  writeFileSync(trusted, cert);
  const script = `
    const { SMTPServer } = require('smtp-server');
    const common = { ...${JSON.stringify({ cert, key })}, authOptional: true, disableReverseLookup: true,
      onData: (stream, { secure }, done) => stream.resume().on('end', () => done(console.log('secure:', secure))) };
    for (const [port, options] of [[25, { disabledCommands: ['STARTTLS'] }], [587, {}], [465, { secure: true }]]) {
      new SMTPServer({ ...common, ...options }).on('error', () => {}).listen(port, () => console.log(port));
    }`;
  const mail = host.start([process.execPath, '-e', script]);
  await vi.waitFor(() => expect(mail.output).toContain('465'), patiently);
  const via = ['nsenter', '--target', String(host.pid), '--net'];
  const admin = (args, SSL_CERT_FILE = trusted) =>
    runCli(['admin', 'mail', ...args, '--data', dataDir], {
      via,
      env: { ...process.env, SSL_CERT_FILE },
    });

  expect((await admin(['set', '10.1.0.25:25', ...FROM])).stderr).toContain('STARTTLS');
  expect((await admin(['set', '10.1.0.25', ...FROM], '')).stderr).toContain('certificate');
  for (const url of ['10.1.0.25', 'smtps://10.1.0.25']) {
    expect(await admin(['set', url, ...FROM])).toMatchObject({ code: 0 });
    expect(await admin(['test', 'ada@example.com'])).toMatchObject({ code: 0 });
  }
  await expect
    .poll(() => mail.output.match(/secure: \w+/g))
    .toEqual(['secure: true', 'secure: true']);
});
