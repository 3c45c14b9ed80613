import { z } from 'zod';
import {
  type AccountOverview,
  accountSchema,
  type TieProposal,
  tieProposalSchema,
} from '../protocol/api.js';
import { decodeJson } from '../protocol/bytes.js';
import { type Card, type Cards, cardsSchema } from '../protocol/card.js';
import type { Membership } from './membership.js';
import type { Call } from './server-api.js';

/** What a member can see and change on the server. Each change is followed by a sync. */
export class Account {
  readonly #membership: Membership;

  /** @internal */
  constructor(membership: Membership) {
    this.#membership = membership;
  }

  /** My ties with their sources, my devices, and ties proposed at kiosks. */
  async overview(): Promise<AccountOverview> {
    const { api, contactNames } = this.#membership;
    const overview = await api.json({ method: 'GET', path: '/v1/account' }, accountSchema);
    const names = new Map(Object.entries(contactNames));
    for (const tie of overview.ties) tie.name = names.get(tie.id) ?? tie.name;
    return overview;
  }

  proposals(): Promise<TieProposal[]> {
    const call = { method: 'GET', path: '/v1/account/proposals' } as const;
    return this.#membership.api.json(call, z.array(tieProposalSchema));
  }

  /** Everything that the server holds about me. */
  exportData(): Promise<unknown> {
    return this.#membership.api.json({ method: 'GET', path: '/v1/account/export' }, z.unknown());
  }

  /** An invite for another device of mine. */
  async inviteDevice(): Promise<string> {
    const call = { method: 'POST', path: '/v1/account/invites' } as const;
    return (await this.#membership.api.json(call, z.object({ invite: z.string() }))).invite;
  }

  /** Tells the server that I want this tie. Returns whether the other has too, so that it counts. */
  async confirmTie(id: string): Promise<boolean> {
    const call = { method: 'POST', path: '/v1/account/ties/confirm', body: { id } } as const;
    const { recorded } = await this.#membership.api.json(call, z.object({ recorded: z.boolean() }));
    await this.#membership.sync();
    return recorded;
  }

  declineTie(id: string): Promise<void> {
    return this.#change({ method: 'POST', path: '/v1/account/ties/decline', body: { id } });
  }

  /** The tie stops counting, whatever its sources go on saying. */
  removeTie(id: string): Promise<void> {
    return this.#change({ method: 'POST', path: '/v1/account/ties/remove', body: { id } });
  }

  /** Revoking this very device also deletes its profile. */
  async revokeDevice(id: string): Promise<void> {
    const call = {
      method: 'DELETE',
      path: `/v1/account/devices/${encodeURIComponent(id)}`,
    } as const;
    if (id !== this.#membership.enrolment.device) return this.#change(call);
    await this.#membership.api.call(call);
    await this.#membership.remove();
  }

  /** Has the server erase me, then deletes the profile. */
  async leave(): Promise<void> {
    await this.#membership.api.call({ method: 'DELETE', path: '/v1/account' });
    await this.#membership.remove();
  }

  /** Deletes the profile without telling the server, as after being removed from the group. */
  forget(): Promise<void> {
    return this.#membership.remove();
  }

  /** My contact card and those of my direct ties, as of the last sync. */
  cards(): Cards {
    const stored = this.#membership.download('cards');
    return (stored && decodeJson(stored, cardsSchema)) ?? { mine: null, ties: [] };
  }

  /** A card with every field empty is deleted. */
  setCard(card: Card): Promise<void> {
    return this.#change({ method: 'PUT', path: '/v1/apps/cards', body: card });
  }

  async #change(call: Call): Promise<void> {
    await this.#membership.api.call(call);
    await this.#membership.sync();
  }
}
