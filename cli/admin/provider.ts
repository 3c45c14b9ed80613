import type { Command } from 'commander';
import { tabulate } from '../../main/terminal-text.js';
import { SoPaLError } from '../../protocol/errors.js';
import type { Store } from '../../server/db/store.js';
import type { ProviderSummary } from '../../server/sign-in/providers.js';
import { type DataOptions, withDataOptions } from '../options.js';
import { log, print } from '../output.js';
import { withStore } from '../store.js';
import { asOperator, type ListOptions, printList } from './operator.js';
import { printKinds, type SettingFlags, settingsIn, withSettingFlags } from './setting-flags.js';

const providers = (): Promise<typeof import('../../server/sign-in/providers.js')> =>
  import('../../server/sign-in/providers.js');
const logged = (): Promise<typeof import('../../server/console/providers.js')> =>
  import('../../server/console/providers.js');

interface SetFlags extends DataOptions, SettingFlags {
  id?: string;
  label?: string;
}

async function addresses(store: Store, shown: ProviderSummary[]): Promise<string[]> {
  const { loopbackHostOf } = await import('../../server/sign-in/provider-settings.js');
  const { signInAddresses } = await logged();
  const { redirectUris, redirectWarning, signInLink } = await signInAddresses(store);
  const hosts = shown.length > 0 ? [...new Set(shown.map(loopbackHostOf))] : ['127.0.0.1'];
  if (redirectWarning) log(redirectWarning);
  return tabulate([
    ['Redirect address to register:', redirectUris.server],
    [
      'And where returnTo is device:',
      hosts.map((host) => redirectUris.device.replace('127.0.0.1', host)).join(' or '),
    ],
    ['Sign-in link, for members:', signInLink],
  ]);
}

export function providerCommand(admin: Command): void {
  const provider = admin.command('provider').description('set up sign-in with a provider');

  provider
    .command('kinds')
    .description('list the kinds of provider with their settings; ? marks an optional one')
    .action(async () => {
      const { providerKinds } = await import('../../server/sign-in/provider-settings.js');
      printKinds(providerKinds());
    });

  withDataOptions(provider.command('list'))
    .description('list the providers that are set up')
    .option('--json', 'as an array, with all settings but the secrets')
    .action(async (flags: ListOptions) => {
      const { listProviders } = await providers();
      const [list, lines] = await withStore(flags, async (store) => {
        const all = await listProviders(store);
        return [all, flags.json ? [] : await addresses(store, all)] as const;
      });
      printList(flags, list, {
        ID: ({ id }) => id,
        Kind: ({ kind }) => kind,
        Label: ({ label }) => label,
        Accounts: ({ accounts }) => String(accounts),
        Failing: ({ failing, lastError }) => (lastError ? `${failing}: ${lastError}` : '0'),
      });
      if (!flags.json) for (const line of ['', ...lines]) print(line);
    });

  withSettingFlags(withDataOptions(provider.command('set')))
    .description('add a provider, or change the settings that are given')
    .argument('<kind>', 'see `admin provider kinds`')
    .option('--id <id>', 'to have several of one kind (default: the kind)')
    .option('--label <text>', 'what the sign-in button says')
    .action(async (kind: string, flags: SetFlags) => {
      const { setProvider } = await logged();
      const settings = settingsIn(flags);
      await asOperator(flags, async (store, by) => {
        const saved = await setProvider(store, by, {
          id: flags.id,
          kind,
          label: flags.label,
          settings,
        });
        log(`Saved ${saved.id}.`);
        for (const line of await addresses(store, [saved])) print(line);
      });
    });

  withDataOptions(provider.command('test'))
    .description("try a provider's settings, without changing anything")
    .argument('<id>')
    .action(async (id: string, flags: DataOptions) => {
      const { testProvider } = await providers();
      const { ok, message } = await withStore(flags, (store) => testProvider(store, id));
      if (!ok) throw new SoPaLError('provider-failed', message);
      print(message);
    });

  withDataOptions(provider.command('remove'))
    .description('remove a provider with its ties; those who joined by it stay members')
    .argument('<id>')
    .action(async (id: string, flags: DataOptions) => {
      const { dropProvider } = await logged();
      await asOperator(flags, (store, by) => dropProvider(store, by, id));
      log(`Removed ${id}.`);
    });
}
