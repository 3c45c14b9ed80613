import { spawn } from 'node:child_process';
import type { Command } from 'commander';
import type { BrowserOptions } from '../../client/node/login.js';
import type { LinkedAccount } from '../../protocol/sign-in.js';
import { untilStopped } from '../lifetime.js';
import { profileOption, seconds } from '../options.js';
import { log, print, printJson } from '../output.js';

interface Flags {
  profile: string;
  provider?: string;
  browser: boolean;
  timeout?: number;
  deviceName?: string;
}

/** None of these is a shell, so nothing in an address can run as a command. */
const OPENERS: Partial<Record<NodeJS.Platform, string[]>> = {
  darwin: ['open'],
  win32: ['rundll32', 'url.dll,FileProtocolHandler'],
};

/** If no browser starts, the address is on the screen anyway. */
function launchBrowser(url: string): void {
  const chosen = process.env.BROWSER ? [process.env.BROWSER] : OPENERS[process.platform];
  const [program = 'xdg-open', ...args] = chosen ?? [];
  spawn(program, [...args, url], { stdio: 'ignore', detached: true })
    .on('error', () => {})
    .unref();
}

function withBrowserOptions(command: Command): Command {
  return command
    .addOption(profileOption())
    .option('--provider <id>', 'where to sign in, if the group has several providers')
    .option('--no-browser', 'only print the address to open')
    .option('--timeout <seconds>', 'give up after this long (default, and at most: 600)', seconds);
}

/** Runs a sign-in that Ctrl-C cancels. */
async function inBrowser<T>(
  flags: Flags,
  run: (options: BrowserOptions) => Promise<T>,
): Promise<T> {
  const over = new AbortController();
  void untilStopped(undefined, over.signal).then(() => over.abort());
  try {
    return await run({
      provider: flags.provider,
      timeoutMs: flags.timeout && 1000 * flags.timeout,
      signal: over.signal,
      openBrowser(url) {
        log('Sign in at this address, in a browser on this computer:');
        log(url);
        if (flags.browser) launchBrowser(url);
      },
    });
  } finally {
    over.abort();
  }
}

function printAccounts(accounts: LinkedAccount[]): void {
  if (accounts.length === 0) print('No account is linked.');
  for (const { provider, name, ties, problem } of accounts) {
    const trouble = problem ? ` (${problem.message})` : '';
    print(`${provider}: ${name ?? 'linked'}, ${ties} ${ties === 1 ? 'tie' : 'ties'}${trouble}`);
  }
}

export function loginCommand(program: Command): void {
  withBrowserOptions(program.command('login'))
    .description('enrol this device by signing in through a browser')
    .argument('<url>', "the group's sign-in link, in quotes, or its server's address")
    .option('--device-name <name>', 'how it appears in your own list of devices')
    .action(async (url: string, flags: Flags) => {
      const { SoPaLClient } = await import('../../client/node/client.js');
      const { followLink } = await import('../../main/network/follow-link.js');
      const { profile: profileDir, deviceName } = flags;
      const server = await followLink(url);
      const { status } = await inBrowser(flags, (options) =>
        SoPaLClient.login(server, { ...options, profileDir, deviceName }),
      );
      print(`Joined ${status.group.name} as ${status.me.name}.`);
    });

  const accounts = program
    .command('accounts')
    .description('link accounts at providers, for their ties and to sign in with');
  accounts
    .command('list', { isDefault: true })
    .description('show the linked accounts')
    .addOption(profileOption())
    .option('--json', 'print them as JSON')
    .action(async (flags: { profile: string; json?: boolean }) => {
      const { SoPaLClient, linkedAccounts } = await import('../../client/index.js');
      const linked = await linkedAccounts(await SoPaLClient.open({ profileDir: flags.profile }));
      (flags.json ? printJson : printAccounts)(linked);
    });
  withBrowserOptions(accounts.command('link'))
    .description('link an account, or sign in to it again')
    .action(async (flags: Flags) => {
      const { SoPaLClient, linkAccount } = await import('../../client/index.js');
      const client = await SoPaLClient.open({ profileDir: flags.profile });
      printAccounts(await inBrowser(flags, (options) => linkAccount(client, options)));
    });
  accounts
    .command('unlink')
    .description('have the server forget an account and its ties')
    .argument('<provider>', "the provider's id")
    .addOption(profileOption())
    .action(async (provider: string, flags: { profile: string }) => {
      const { SoPaLClient, unlinkAccount } = await import('../../client/index.js');
      await unlinkAccount(await SoPaLClient.open({ profileDir: flags.profile }), provider);
      print(`Unlinked ${provider}.`);
    });
}
