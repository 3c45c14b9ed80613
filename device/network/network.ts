// What a device needs of the place where it runs, in order to meet others.
import type { EventEmitter } from 'eventemitter3';
import type { Link } from '../../protocol/link.js';
import type { CreateLink } from './connection.js';
import type {
  GroupKeys,
  RelayClient,
  RelayRoom,
  RelaySetting,
  RelayStatus,
} from './relay-client.js';

export interface InterfaceChoice {
  /** Use these alone. By default, every interface but loopback. */
  interfaces?: string[];
  excludeInterfaces?: string[];
}

export interface NetworkOptions extends InterfaceChoice {
  createLink: CreateLink;
  /** The group's key for each unexpired epoch, with which the relay is joined. */
  groupKeys: GroupKeys;
  /** Ranges of addresses that count as local, beyond our own link. Read again at `recheck`. */
  networks?: () => string[];
  /** By default any free one, and another on each network. */
  port?: number;
  /** Addresses (`HOST:PORT`) to keep calling, for networks that block multicast. */
  connect?: string[];
  relay?: RelaySetting;
  /** The mDNS service, of at most 15 characters. Devices find only those of the same one. */
  serviceType?: string;
}

export interface InterfaceStatus {
  name: string;
  loopback: boolean;
  used: boolean;
  /** Those that another person could type: IPv4 first, and none that is link-local. */
  addresses: string[];
  /** The most that mDNS has heard here. Absent on an interface that is not used. */
  heard?: 'nothing' | 'self' | 'others';
  /** The system's code for why mDNS cannot send here, such as `ENETUNREACH`. */
  problem?: string;
}

export interface NetworkStatus {
  online: boolean;
  port: number;
  interfaces: InterfaceStatus[];
  /** Members connected. */
  peers: number;
  /** Those of them that run on this same computer. */
  peersHere: number;
  /** Devices nearby that are not of this group. */
  strangers: number;
  /** Devices that were heard, or asked for by address, and cannot be reached. The first few. */
  unreachable: { address: string; typed: boolean; cause: string; problem: string }[];
  /** There are more members nearby than one device keeps in touch with. */
  partial: boolean;
  /** The relay that was set by hand. */
  relay: RelayStatus;
}

export interface NetworkEvents {
  /** A member is connected. If this replaces a link to the same presence, `unlink` follows.
   * `source` is its address, or its number at the relay. */
  link: [link: Link, source: string];
  unlink: [link: Link];
  change: [status: NetworkStatus];
  /** A room's status, or who is in it, has changed. */
  room: [];
  /** The device is on another network, and its owner should take a new presence id at once. */
  moved: [];
  /** The computer has woken from sleep. */
  resume: [];
}

/** How to know a group's server, wherever it has moved to. */
export interface ServerQuery {
  groupId: string;
  pin: string | null;
  signal?: AbortSignal;
}

/** Finds the members nearby and keeps one link to each, whatever the network does. */
export interface Network extends EventEmitter<NetworkEvents> {
  /** Where others can connect. */
  readonly port: number;
  readonly status: NetworkStatus;
  /**
   * Calls `HOST:PORT` and says who answered. A member is called again whenever the link is lost.
   * @throws {SoPaLError} `bad-address`, `loopback-only`, `unreachable`, `own-address`, or why the
   * handshake failed.
   */
  connect(address: string): Promise<'member' | 'stranger'>;
  /**
   * Turns the relay on, or off. How it fares is in `status.relay`.
   * @throws {SoPaLError} `bad-relay` or `loopback-only`, with nothing changed.
   */
  setRelay(setting: RelaySetting | null | undefined): void;
  /** Stays in just these rooms, beside the one of `setRelay`. Those that remain are undisturbed. */
  setRooms(rooms: (RelayRoom & { room: string })[]): void;
  room(code: string): Pick<RelayClient, 'status' | 'presences'> | undefined;
  setExcludedInterfaces(names: string[]): void;
  /** Our keys have changed: strangers may be members now, and the relay needs the new ones. */
  recheck(): void;
  /** Asks the network afresh who is there, as when the user wonders why nobody is. */
  search(): void;
  /** The device was asleep or offline: finds out soon which connections are left. */
  wake(): void;
  /** Looks for a server that has changed address. */
  findServer(query: ServerQuery): Promise<string | undefined>;
  /** Says goodbye, and emits `unlink` for every link. */
  close(): Promise<void>;
}

/** No event is emitted before the result is in the caller's hands. Being offline is no error. */
export type StartNetwork = (options: NetworkOptions) => Promise<Network>;
