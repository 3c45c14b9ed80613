import { EventEmitter } from 'eventemitter3';
import type { Membership } from '../client/membership.js';
import { inBackground, type Timer } from '../client/timers.js';
import { formatRoomLink, newRoomCode, type RoomLink } from '../protocol/room-link.js';
import type { Neighbourhood } from './neighbourhood.js';
import type { Network } from './network/network.js';

export interface RoomView {
  kind: RoomLink['kind'];
  code: string;
  /** A place's. */
  name: string | null;
  link: string;
  /** `full` and `failed` are tried again by themselves. `paused`: the device is silent. */
  state: 'connecting' | 'connected' | 'full' | 'no-relay' | 'failed' | 'paused';
  /** A line for a person, under `full`, `no-relay` and `failed`. */
  problem: string | null;
  /** The ids of those met who are in this room, whichever way carries their link. */
  peers: string[];
}

interface Stay {
  link: RoomLink;
  /** In a room for two, the presence that came first. */
  partner?: string;
  end?: Timer;
}

const MOST = { place: 1, meet: 4 };
const MEET_MS = 3_600_000;
const NO_RELAY = 'this group has no relay, which places and codes need: ask its operator';
const FULL = {
  place: 'this place is full: you will get in when someone leaves',
  meet: 'someone else has used this code: ask for a new one',
};

/** The rooms that the user has entered. Only for their sake is the group's relay ever called. */
export class Rooms extends EventEmitter<{ change: [] }> {
  readonly #stays = new Map<string, Stay>();
  /** The peer's id in each meeting. It begins with the presence. */
  readonly #met = new Map<string, string>();
  #network: Network | undefined;

  /** Make it before listening to `neighbourhood`, so that a peer is in its room once it is met. */
  constructor(
    private readonly neighbourhood: Neighbourhood,
    private readonly membership: Membership,
  ) {
    super();
    neighbourhood
      .on('met', ({ id }, { persona }) => this.#met.set(`${persona.id} ${id}`, id))
      .on('parted', ({ id }, { persona }) => this.#met.delete(`${persona.id} ${id}`))
      .on('change', () => {
        if (this.#network === neighbourhood.network) return;
        this.#network = neighbourhood.network?.on('room', () => this.emit('change'));
        this.refresh();
      });
  }

  list(): RoomView[] {
    return Array.from(this.#stays.values(), ({ link }) => {
      const inRoom = this.neighbourhood.network?.room(link.code)?.presences;
      return {
        kind: link.kind,
        code: link.code,
        name: link.kind === 'place' ? link.name : null,
        link: formatRoomLink(link),
        ...this.#stateOf(link),
        peers: [...new Set(this.#met.values())].filter((id) => inRoom?.has(id.split('-')[0]!)),
      };
    });
  }

  /** A place takes the place of the last. A room for two ends by itself after an hour. */
  enter(link: RoomLink): void {
    const { kind, code } = link;
    const known = this.#stays.get(code);
    if (known?.link.kind === kind) known.link = link;
    else {
      this.leave(code);
      const alike = [...this.#stays.values()].filter((stay) => stay.link.kind === kind);
      if (alike.length >= MOST[kind]) this.leave(alike[0]!.link.code);
      const end = kind === 'meet' ? inBackground(() => this.leave(code), MEET_MS) : undefined;
      this.#stays.set(code, { link, end });
    }
    this.refresh();
  }

  /** Enters a new room for two. @param server Where the link leads a phone's camera app. */
  showCode(server = this.#pageServer()): RoomLink {
    const link = { kind: 'meet', server, code: newRoomCode() } as const;
    this.enter(link);
    return link;
  }

  leave(code: string): void {
    clearTimeout(this.#stays.get(code)?.end);
    if (this.#stays.delete(code)) this.refresh();
  }

  /** Call it after a sync, which may have named another relay. */
  refresh(): void {
    const { relay } = this.membership;
    const rooms = [...this.#stays].flatMap(([room, stay]) => {
      const admits = (presence: string): boolean => {
        stay.partner ??= presence;
        return stay.partner === presence;
      };
      return relay
        ? { ...relay, room, admits: stay.link.kind === 'meet' ? admits : undefined }
        : [];
    });
    this.neighbourhood.network?.setRooms(rooms);
    this.emit('change');
  }

  #stateOf({ kind, code }: RoomLink): Pick<RoomView, 'state' | 'problem'> {
    if (!this.membership.relay) return { state: 'no-relay', problem: NO_RELAY };
    const { state = 'off', cause, problem } = this.neighbourhood.network?.room(code)?.status ?? {};
    if (cause === 'full') return { state: 'full', problem: FULL[kind] };
    return { state: state === 'off' ? 'paused' : state, problem: problem ?? null };
  }

  /** A phone trusts a certificate for a name sooner than one for an address. */
  #pageServer(): string {
    const { urls } = this.membership.api.address;
    return urls.find((url) => /\.(?!local$)[a-z][\w-]*$/.test(new URL(url).hostname)) ?? urls[0]!;
  }
}
