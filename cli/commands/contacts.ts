import { basename } from 'node:path';
import type { Command } from 'commander';
import type { Contact } from '../../formats/contacts.js';
import { describeSkipped } from '../../formats/findings.js';
import type { TableOptions } from '../../formats/open-table.js';
import { tabulate } from '../../main/terminal-text.js';
import { profileOption } from '../options.js';
import { log, print, printJson } from '../output.js';
import { withTableOptions } from '../table-options.js';

interface Flags extends TableOptions {
  json?: boolean;
  upload?: boolean;
  profile: string;
}

export function contactsCommand(program: Command): void {
  const command = program
    .command('contacts')
    .description('show what an address book would yield')
    .argument('<file>', "vCard, LinkedIn's Connections.csv, or a CSV from Google or Outlook")
    .option('--json', "print each entry's name and e-mail addresses as JSON")
    .option('--upload', "send its identifiers, but no names, to this device's group")
    .addOption(profileOption());
  withTableOptions(command).action(async (file: string, flags: Flags) => {
    const { readContacts } = await import('../../formats/contacts.js');
    const { contacts, skipped, notes } = await readContacts(file, file, flags);
    if (flags.upload) await upload(flags.profile, basename(file), contacts);
    if (flags.json) printJson(contacts.map(({ name, emails }) => ({ name, emails })));
    else if (!flags.upload) printTable(contacts);
    for (const reason of skipped) log(describeSkipped(reason));
    for (const note of notes) log(`Note: ${note}`);
  });
}

function printTable(contacts: Contact[]): void {
  const rows = contacts.map(({ name, identifiers }) => [
    name ?? '(no name)',
    identifiers.join(', ') || '(none)',
  ]);
  for (const line of tabulate([['Name', 'Identifiers'], ...rows])) print(line);
  const usable = contacts.filter(({ identifiers }) => identifiers.length > 0).length;
  print();
  print(
    `${usable} of ${contacts.length} can be matched, by an e-mail address or a LinkedIn profile.`,
  );
}

async function upload(profileDir: string, book: string, contacts: Contact[]): Promise<void> {
  const { SoPaLClient, uploadContacts, uploadNotice } = await import('../../client/index.js');
  const client = await SoPaLClient.open({ profileDir });
  for (const line of uploadNotice(client.status.group.selfReportedTies)) log(line);
  const { identifiers } = await uploadContacts(client, book, contacts);
  log(`Identifiers uploaded: ${identifiers}.`);
}
