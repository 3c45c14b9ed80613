import { EventEmitter } from 'eventemitter3';
import type { Client } from '../../client/client.js';
import { formatEndpoint } from '../../protocol/addresses.js';
import { SoPaLError } from '../../protocol/errors.js';
import type { Member, Peer } from '../contracts/app.js';
import type { Device } from '../device.js';
import type { NetworkSettings } from '../neighbourhood.js';
import type { NetworkStatus } from '../network/network.js';
import type { PeerView } from '../peer.js';
import type { SyncStatus } from '../sync-schedule.js';
import { type Announcement, Announcer } from './announcer.js';
import { Conversations } from './conversations.js';
import type { History } from './history.js';
import type { SettingsFile, Stored } from './settings.js';
import { Sharing } from './sharing.js';
import { Visits } from './visits.js';

/** Those who are found this soon after going on the network were there before me. */
const ROLL_CALL_MS = 10_000;

function addressesIn(network: NetworkStatus | null): string[] {
  if (!network) return [];
  return network.interfaces
    .flatMap(({ used, addresses }) => (used ? addresses.slice(0, 1) : []))
    .map((host) => formatEndpoint({ host, port: network.port }));
}

function standingOf({ state, expired }: SyncStatus): Member['standing'] {
  if (state === 'removed' || state === 'suspended') return state;
  if (expired) return 'expired';
  return state === 'unreachable' ? state : 'fresh';
}

interface Events {
  change: [];
  announce: [Announcement];
  /** Someone has been met by a code. */
  introduce: [peer: string];
}

/** A member's device at work under the user's settings, and what the page shows of it. */
export class Session extends EventEmitter<Events> {
  readonly client: Client;
  readonly conversations: Conversations;
  readonly sharing: Sharing;
  readonly visits: Visits;
  readonly #announcer = new Announcer();
  #presentSince = 0;

  constructor(
    readonly device: Device,
    readonly settings: SettingsFile,
    readonly history: History,
    private readonly flags: NetworkSettings = {},
  ) {
    super();
    this.client = device.client;
    this.conversations = new Conversations(history);
    this.sharing = new Sharing(device, history);
    this.visits = new Visits(device, settings)
      .on('change', () => this.emit('change'))
      .on('met', (peer) => this.emit('introduce', peer));
    device.on('change', () => this.emit('change'));
    device.peers
      .on('arrive', (peer) => this.#arrived(peer))
      .on('tie', (peer) => this.#heeds(peer) || device.peers.cancelTie(peer.id))
      .on('wave', (peer) => this.#heard(peer, null))
      .on('message', (peer, text) => this.#heard(peer, text));
  }

  /** @throws {SoPaLError} `gone`. */
  peer(id: string): PeerView {
    const peer = this.device.peers.list().find((each) => each.id === id);
    if (!peer) throw new SoPaLError('gone', 'they are no longer nearby');
    return peer;
  }

  /** Puts the settings into effect. The device goes on the network only through this. */
  async apply(): Promise<void> {
    const { device, flags } = this;
    const { paused, askName, showNameWithin, ignoredInterfaces, relay } = this.settings.values;
    device.setShowNameWithin(showNameWithin);
    device.configure({
      excludeInterfaces: [...ignoredInterfaces, ...(flags.excludeInterfaces ?? [])],
    });
    if ((paused || askName) === device.state.paused) return;
    device.configure({ relay: undefined });
    await device.setPaused(paused || askName);
    this.#presentSince = Date.now();
    try {
      device.configure({ relay: flags.relay ?? relay ?? undefined });
    } catch (error) {
      // A run that keeps to loopback does without a stored relay, which is then shown as unused.
      if (flags.relay) throw error;
    }
  }

  /** Changes settings, all or nothing. */
  async change(changes: Partial<Stored>): Promise<void> {
    const before = this.settings.values;
    if (changes.relay !== undefined) this.device.configure({ relay: changes.relay ?? undefined });
    try {
      this.settings.change(changes);
      await this.apply();
    } catch (error) {
      if (changes.relay !== undefined) this.device.configure({ relay: before.relay ?? undefined });
      const keys = Object.keys(changes) as (keyof Stored)[];
      this.settings.change(Object.fromEntries(keys.map((key) => [key, before[key]])));
      throw error;
    }
  }

  view(): Omit<Member, 'demo' | 'hosting' | 'keyStore'> {
    const { alias, paused, network, sync, proposals } = this.device.state;
    const { group, me } = this.client.status;
    return {
      group: group.name,
      name: me.name,
      alias,
      maxLength: group.maxLength,
      selfReportedTies: group.selfReportedTies,
      askName: this.settings.values.askName,
      paused,
      online: network?.online ?? true,
      standing: standingOf(sync),
      problem: sync.state === 'failing' && sync.cause !== 'wrong-clock' ? sync.problem : null,
      clock: sync.clock,
      expiresAt: sync.expiresAt,
      syncedAt: sync.syncedAt,
      addresses: addressesIn(network),
      relay: network?.relay ?? { state: 'off' },
      rooms: this.visits.view(),
      strangers: network?.strangers ?? 0,
      peers: this.#peers(),
      partial: network?.partial ?? false,
      shares: this.sharing.shares,
      taken: this.sharing.taken,
      proposals: proposals.filter(({ confirmed }) => !confirmed).length,
    };
  }

  async close(): Promise<void> {
    this.visits.close();
    await this.device.close();
    await this.history.close();
  }

  #peers(): Peer[] {
    const cards = new Map(this.client.account.cards().ties.map(({ id, card }) => [id, card]));
    const taken = new Set(this.sharing.taken.map(({ id }) => id));
    return this.device.peers.list().map((peer) => {
      const { personId, personTag, revealed, offers, ...shown } = peer;
      return {
        ...shown,
        messages: this.conversations.of(peer).messages,
        unread: this.conversations.of(peer).unread,
        seesMyName: revealed,
        offers: offers.map(({ secret, state, ...offer }) => ({
          ...offer,
          taken: taken.has(offer.id),
        })),
        card: (personId !== null && cards.get(personId)) || null,
      };
    });
  }

  /** Whether to pay the peer attention. One who was muted on an earlier visit is muted again. */
  #heeds(peer: PeerView): boolean {
    const { muted } = this.conversations.of(peer);
    if (muted) this.device.peers.mute(peer.id, true);
    return !muted;
  }

  #arrived(peer: PeerView): void {
    if (!this.#heeds(peer) || Date.now() - this.#presentSince < ROLL_CALL_MS) return;
    this.#announce(this.#announcer.arrival(peer, this.settings.values.notifyWithin));
  }

  #heard(peer: PeerView, text: string | null): void {
    if (!this.#heeds(peer)) return;
    this.conversations.record(peer);
    this.#announce(this.#announcer.message(peer, { text }));
  }

  #announce(announcement: Announcement | null): void {
    if (announcement) this.emit('announce', announcement);
  }
}
