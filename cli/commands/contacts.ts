import type { Command } from 'commander';
import { describeSkipped } from '../../formats/findings.js';
import type { TableOptions } from '../../formats/open-table.js';
import { tabulate } from '../../main/terminal-text.js';
import { log, print, printJson } from '../output.js';
import { withTableOptions } from '../table-options.js';

export function contactsCommand(program: Command): void {
  const command = program
    .command('contacts')
    .description('show what an address book would yield; nothing is sent anywhere')
    .argument('<file>', "vCard, LinkedIn's Connections.csv, or a CSV from Google or Outlook")
    .option('--json', "print each entry's name and e-mail addresses as JSON");
  withTableOptions(command).action(
    async (file: string, flags: TableOptions & { json?: boolean }) => {
      const { readContacts } = await import('../../formats/contacts.js');
      const { contacts, skipped, notes } = await readContacts(file, file, flags);
      if (flags.json) {
        printJson(contacts.map(({ name, emails }) => ({ name, emails })));
      } else {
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
      for (const reason of skipped) log(describeSkipped(reason));
      for (const note of notes) log(`Note: ${note}`);
    },
  );
}
