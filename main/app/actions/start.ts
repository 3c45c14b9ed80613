import { z } from 'zod';
import { SoPaLClient } from '../../../client/node/client.js';
import { signInOptions } from '../../../client/node/login.js';
import { id, link, name, newcomer, nothing } from '../../../device/app/actions/inputs.js';
import type { StartActions } from '../../../device/contracts/app.js';
import { action, type Handlers } from '../../../device/contracts/surface.js';
import { followLink } from '../../network/follow-link.js';
import type { ComputerContext } from './context.js';

/** Getting into a group. */
export function startActions(app: ComputerContext): Handlers<StartActions> {
  const { life, options } = app;
  const follow = (text: string): Promise<string> => followLink(text, options.network);

  function forgetLink(): void {
    app.followed = null;
    app.changed();
  }

  return {
    join: action(z.object({ invite: link.optional() }), async ({ invite }) => {
      const text = invite ?? app.followed?.link ?? '';
      await life.enrol(async (profile) => SoPaLClient.join(await follow(text), profile));
      forgetLink();
    }),
    declineInvite: action(nothing, forgetLink),
    providersAt: action(z.object({ server: link }), async ({ server }) =>
      signInOptions(await follow(server)),
    ),
    signIn: action(z.object({ server: link, provider: id }), async ({ server, provider }) => {
      await app.signIn.run(provider, (browser) =>
        life.enrol(async (profile) =>
          SoPaLClient.login(await follow(server), { ...profile, ...browser }),
        ),
      );
      forgetLink();
    }),
    cancelSignIn: action(nothing, () => app.signIn.cancel()),
    host: action(newcomer.extend({ group: name }), ({ group, ...host }) => life.host(group, host)),
    startDemo: action(nothing, () => life.startDemo()),
    reopen: action(nothing, () => app.reopen()),
    startAgain: action(nothing, () => (options.demo ? app.reopen() : life.startAgain())),
  };
}
