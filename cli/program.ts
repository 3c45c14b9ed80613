import { Command } from 'commander';
import manifest from '../package.json' with { type: 'json' };
import { adminCommand } from './admin/index.js';
import { appCommand } from './commands/app.js';
import { contactsCommand } from './commands/contacts.js';
import { coverageCommand } from './commands/coverage.js';
import { demoCommand } from './commands/demo.js';
import { doctorCommand } from './commands/doctor.js';
import { fetchCommand } from './commands/fetch.js';
import { joinCommand } from './commands/join.js';
import { loginCommand } from './commands/login.js';
import { nearbyCommand } from './commands/nearby.js';
import { relayCommand } from './commands/relay.js';
import { serverCommand } from './commands/server.js';
import { shareCommand } from './commands/share.js';

/** In the order of the help. Each loads its own code only when it runs, to start quickly. */
const COMMANDS = [
  demoCommand,
  appCommand,
  joinCommand,
  loginCommand,
  nearbyCommand,
  shareCommand,
  fetchCommand,
  contactsCommand,
  doctorCommand,
  serverCommand,
  adminCommand,
  relayCommand,
  coverageCommand,
];

export function createProgram(): Command {
  const program = new Command('social-pal')
    .description(manifest.description)
    .version(manifest.version)
    .exitOverride();
  for (const add of COMMANDS) add(program);
  return program;
}
