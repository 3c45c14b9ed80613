import type { Command } from 'commander';
import { backupCommand, restoreCommand } from './backup.js';
import { badgeCommand } from './badge.js';
import { certificateCommand } from './certificate.js';
import { consoleCommand } from './console.js';
import { groupCoverageCommand } from './coverage.js';
import { directoryCommand } from './directory.js';
import { endEventCommand, eventCommand, kiosksCommand } from './event.js';
import { filesCommand } from './files.js';
import { importCommand } from './import.js';
import { inviteCommand } from './invite.js';
import { invitesCommand } from './invites.js';
import { kioskCommand } from './kiosk.js';
import { logCommand } from './log.js';
import { mailCommand } from './mail.js';
import {
  addCommand,
  eraseCommand,
  mergeCommand,
  readmitCommand,
  removeCommand,
  revokeCommand,
  suspendCommand,
} from './membership.js';
import { peopleCommand, personCommand } from './people.js';
import { placeCommand } from './place.js';
import { providerCommand } from './provider.js';
import { relayKeysCommand } from './relay-keys.js';
import { settingsCommand } from './settings.js';
import { tiesCommand } from './ties.js';
import { undoCommand } from './undo.js';

/** Under the headings of the help, and in its order. */
const COMMANDS = {
  'The group:': [consoleCommand, settingsCommand, groupCoverageCommand, logCommand],
  'Ties:': [
    importCommand,
    undoCommand,
    filesCommand,
    directoryCommand,
    providerCommand,
    tiesCommand,
  ],
  'People:': [
    peopleCommand,
    personCommand,
    addCommand,
    inviteCommand,
    mailCommand,
    invitesCommand,
    mergeCommand,
    revokeCommand,
    suspendCommand,
    removeCommand,
    eraseCommand,
    readmitCommand,
  ],
  'Events:': [
    placeCommand,
    kioskCommand,
    kiosksCommand,
    badgeCommand,
    eventCommand,
    endEventCommand,
  ],
  'The server:': [backupCommand, restoreCommand, certificateCommand, relayKeysCommand],
};

export function adminCommand(program: Command): void {
  const admin = program
    .command('admin')
    .description('run a group; these work while its server does');
  for (const [heading, commands] of Object.entries(COMMANDS)) {
    admin.commandsGroup(heading);
    for (const add of commands) add(admin);
  }
}
