import { z } from 'zod';
import { newcomer, nothing } from '../../../device/app/actions/inputs.js';
import type { HostActions } from '../../../device/contracts/app.js';
import { action, type Handlers } from '../../../device/contracts/surface.js';
import { SoPaLError } from '../../../protocol/errors.js';
import type { HostedGroup } from '../hosted-group.js';
import type { ComputerContext } from './context.js';

export function hostActions(app: ComputerContext): Handlers<HostActions> {
  function hosted(): HostedGroup {
    if (app.life.hosted) return app.life.hosted;
    throw new SoPaLError('not-hosting', 'this computer hosts no group');
  }

  return {
    invite: action(newcomer.extend({ tied: z.boolean() }), async ({ tied, ...person }) => {
      const { client, device } = app.session;
      const link = await hosted().invite(person, tied ? client.status.me.id : null);
      await device.sync();
      return link;
    }),
    openConsole: action(nothing, async () => {
      const { url, pin } = await hosted().consoleLink(app.session.client.status.me.name);
      const { openConsole } = app.options.platform;
      openConsole?.(url, pin);
      return openConsole ? null : url;
    }),
  };
}
