import { setTimeout as sleep } from 'node:timers/promises';
import type { Command } from 'commander';
import { messageOf, SoPaLError } from '../../protocol/errors.js';
import type { Store } from '../../server/db/store.js';
import { untilStopped } from '../lifetime.js';
import { type DataOptions, withDataOptions } from '../options.js';
import { log, print, printJson } from '../output.js';
import { withStore } from '../store.js';
import { asOperator, type ListOptions } from './operator.js';
import { settingsIn } from './setting-flags.js';

const logged = (): Promise<typeof import('../../server/console/phones.js')> =>
  import('../../server/console/phones.js');
const outbox = (): Promise<typeof import('../../server/phones/mail/outbox.js')> =>
  import('../../server/phones/mail/outbox.js');

interface SetFlags extends DataOptions {
  from: string;
  user?: string;
  passwordFile?: string;
}

interface SendFlags extends DataOptions {
  all?: boolean;
  again?: boolean;
}

function readPassword(path: string): string {
  return settingsIn({ setFile: [['password', path]] }).password!.replace(/[\r\n]+$/, '');
}

/** Empties the outbox, and fails unless every letter has gone. */
async function sendAll(store: Store): Promise<void> {
  const { deliver } = await import('../../server/phones/mail/deliver.js');
  const [stop, done] = [new AbortController(), new AbortController()];
  void untilStopped(undefined, done.signal).then(() => stop.abort());
  const since = store.now();
  const failure = await deliver(store, stop.signal)
    .then(() => '', messageOf)
    .finally(() => done.abort());
  const { mailStatus } = await outbox();
  // A running server takes letters from the same outbox.
  while (!stop.signal.aborted && (await mailStatus(store, since)).sending > 0) await sleep(200);
  const { sent, waiting, problems } = await mailStatus(store, since);
  print(`Sent: ${sent}`);
  for (const { id, state, problem } of problems) log(`${id}: ${state}: ${problem}`);
  const earlier = (await mailStatus(store)).problems.filter(({ state }) => state === 'unsure');
  if (earlier.length > problems.length) log('Some earlier ones are unsure: see admin mail status.');
  if (failure) log(failure);
  if (waiting > 0) {
    const advice = 'a running server goes on trying, and so does this command if you repeat it';
    throw new SoPaLError('mail-failed', `${waiting} still to send: ${advice}`);
  }
  if (problems.length > 0) {
    const advice = 'those marked unsure may have, and are sent another only with --again';
    throw new SoPaLError('mail-failed', `not every invite has arrived: ${advice}`);
  }
}

export function mailCommand(admin: Command): void {
  const mail = admin.command('mail').description('send invites by e-mail');

  withDataOptions(mail.command('set'))
    .description('check a mail server and store it; people can then ask for their own link')
    .argument('<url>', 'smtp://HOST:587 for STARTTLS, or smtps://HOST:465')
    .requiredOption('--from <address>', 'the sender, bare or as "Name <address>"')
    .option('--user <name>', 'sign in as this user')
    .option('--password-file <file>', "that user's password; - reads standard input")
    .action(async (url: string, flags: SetFlags) => {
      const { from, user, passwordFile } = flags;
      const password = passwordFile && readPassword(passwordFile);
      const { setMail } = await logged();
      await asOperator(flags, (store, by) => setMail(store, by, { url, from, user, password }));
      print('The mail server answers, and is stored.');
    });

  withDataOptions(mail.command('test'))
    .description('send a message that holds no invite')
    .argument('<address>', 'where to')
    .action(async (address: string, flags: DataOptions) => {
      const { testMail } = await logged();
      await withStore(flags, (store) => testMail(store, address));
      print('The mail server has taken it.');
    });

  withDataOptions(mail.command('send'))
    .description('mail an invite to each person who has had none')
    .argument('[id...]', 'what the imported file calls them')
    .option('--all', 'everyone on the roster who has no device yet')
    .option('--again', 'even to those who have had one')
    .action(async (ids: string[], flags: SendFlags, command: Command) => {
      if (ids.length > 0 === Boolean(flags.all)) command.error('error: give either IDs or --all');
      const { mailInvites } = await logged();
      await asOperator(flags, async (store, by) => {
        const who = { ids: flags.all ? undefined : ids, again: flags.again };
        const { earlier, unaddressed } = await mailInvites(store, by, who);
        if (earlier > 0) print(`Written to before: ${earlier}`);
        if (unaddressed > 0) print(`Without an address: ${unaddressed}`);
        await sendAll(store);
      });
    });

  withDataOptions(mail.command('status'))
    .description('show the mail server, and what has become of the invites')
    .option('--json', 'print one JSON object')
    .action(async (flags: ListOptions) => {
      const { describeMail } = await import('../../server/phones/mail/settings.js');
      await withStore(flags, async (store) => {
        const server = await describeMail(store.read);
        const status = await (await outbox()).mailStatus(store);
        if (flags.json) return printJson({ server, ...status });
        const { problems, ...counts } = status;
        print(server ? `From ${server.from}, by ${server.url}` : 'No mail server is set up.');
        print(
          Object.entries(counts)
            .map(([state, count]) => `${count} ${state}`)
            .join(', '),
        );
        for (const { id, state, problem } of problems) print(`${id}: ${state}: ${problem}`);
      });
    });

  withDataOptions(mail.command('remove'))
    .description('forget the mail server, and send nothing that still waits')
    .action(async (flags: DataOptions) => {
      await asOperator(flags, (await logged()).dropMail);
      print('No more mail is sent.');
    });
}
