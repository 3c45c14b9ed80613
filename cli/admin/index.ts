import type { Command } from 'commander';
import { inviteCommand } from './invite.js';
import { tiesCommand } from './ties.js';

const COMMANDS = [tiesCommand, inviteCommand];

export function adminCommand(program: Command): void {
  const admin = program
    .command('admin')
    .description('run a group; these work while its server does');
  for (const add of COMMANDS) add(admin);
}
