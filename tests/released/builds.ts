// The released build and the current one, each as a user has it: a command and a library.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createInvites } from '../../server/group/invites.js';
import { tempDir } from '../support/cleanup.js';
import { startProgram } from '../support/cli.js';
import { root } from '../support/needs.js';

async function buildIn(name, dir) {
  const library = await import(pathToFileURL(join(dir, 'dist/library.js')).href);
  const start = (args, options) =>
    startProgram([process.execPath, join(dir, 'dist/cli.js'), ...args], options);
  return {
    name,
    dir,
    library,
    start,
    /** Resolves to what the command printed. It rejects if the command failed. */
    async run(...args) {
      const { code, stdout, stderr } = await start(args).ended;
      if (code !== 0) throw new Error(`${name}: ${args[0]} ${args[1]} failed: ${stderr}`);
      return stdout;
    },
    /** As `joinAs`, with this build's library. */
    async joinAs(group, id, options = {}) {
      const [invite] = await createInvites(group.store, [id]);
      const profileDir = tempDir();
      const client = await library.SoPaLClient.join(invite, { ...options, profileDir });
      return Object.assign(client, { profileDir });
    },
  };
}

export const released = await buildIn(
  'released',
  join(root, 'node_modules/.cache/social-pal-released'),
);
export const current = await buildIn('current', root);

/** Each build in each of two parts, for `test.each`. */
export const BOTH_WAYS = [
  { one: released, other: current },
  { one: current, other: released },
];
