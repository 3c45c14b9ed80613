import { X509Certificate } from 'node:crypto';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { type DataOptions, withDataOptions } from '../options.js';
import { log, print } from '../output.js';
import { asOperator } from './operator.js';

interface Flags extends DataOptions {
  name?: string;
  url?: string;
  signOutAll?: boolean;
}

function httpsUrl(text: string): string {
  if (/^https:\/\/[^?#]+$/.test(text) && URL.canParse(text)) return text;
  throw new InvalidArgumentError('It must be an address such as https://example.com:7433.');
}

export function consoleCommand(admin: Command): void {
  withDataOptions(admin.command('console'))
    .description("print a one-time link that signs a browser in to the operator's console")
    .option('--name <name>', 'what the log calls whoever opens it (default: your account)')
    .option('--url <url>', "the server's address, if not the one in invites", httpsUrl)
    .addOption(
      new Option('--sign-out-all', 'instead, end every session and cancel unused links').conflicts([
        'name',
        'url',
      ]),
    )
    .action(async (flags: Flags) => {
      const [sessions, { addressOf, certificateOf }] = await Promise.all([
        import('../../server/console/sessions.js'),
        import('../../server/group/address.js'),
      ]);
      await asOperator(flags, async (store, by) => {
        if (flags.signOutAll) {
          await sessions.endAllSessions(store, by);
          return log('Everyone is signed out of the console.');
        }
        print(await sessions.createConsoleLink(store, flags));
        const minutes = sessions.LIFETIMES_MS.link / 60_000;
        log(`Open it within ${minutes} minutes, while the server runs. It works once.`);
        if ((await addressOf(store)).pin === null) return;
        const { fingerprint256 } = new X509Certificate((await certificateOf(store)).cert);
        log("The browser will warn about the group's own certificate. Its SHA-256 fingerprint is");
        log(fingerprint256);
      });
    });
}
