import { z } from 'zod';
import type { Account } from '../../../client/account.js';
import { cardSchema } from '../../../protocol/card.js';
import { webInvite } from '../../../protocol/invite.js';
import type { AccountActions } from '../../contracts/app.js';
import { action, type Handlers } from '../../contracts/surface.js';
import type { AppContext } from './context.js';
import { id, nothing } from './inputs.js';

const target = z.object({ id });

/** Runs a change on the server, then lets the device measure everyone again by the result. */
export async function thenSync(app: AppContext, change: Promise<unknown>): Promise<void> {
  await change;
  await app.session.device.sync();
}

/** What the server holds about me. */
export function accountActions(app: AppContext): Handlers<AccountActions> {
  const account = (): Account => app.session.client.account;

  async function thenDepart(departure: Promise<void>): Promise<void> {
    await departure;
    app.session.history.erase();
    await app.reopen();
  }

  return {
    account: action(nothing, () => account().overview()),
    removeTie: action(target, (tie) => thenSync(app, account().removeTie(tie.id))),
    answerProposal: action(target.extend({ accept: z.boolean() }), (tie) =>
      thenSync(app, tie.accept ? account().confirmTie(tie.id) : account().declineTie(tie.id)),
    ),
    revokeDevice: action(target, (device) => {
      const isThis = device.id === app.session.client.membership.enrolment.device;
      const revoking = account().revokeDevice(device.id);
      return isThis ? thenDepart(revoking) : thenSync(app, revoking);
    }),
    inviteDevice: action(z.object({ phone: z.boolean() }).optional(), async (device) => {
      const invite = await account().inviteDevice();
      return device?.phone ? webInvite(invite) : invite;
    }),
    renew: action(nothing, () => thenSync(app, app.session.client.renewCapability())),
    exportData: action(nothing, async () => JSON.stringify(await account().exportData(), null, 2)),
    leave: action(nothing, () => thenDepart(account().leave())),
    forget: action(nothing, () => thenDepart(account().forget())),
    myCard: action(nothing, () => account().cards().mine ?? { desk: '', phone: '', workingOn: '' }),
    saveCard: action(cardSchema, (card) => account().setCard(card)),
  };
}
