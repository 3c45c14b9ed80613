// The contract between the app's page and the process behind it. Times are in milliseconds
// since 1970.

import type { AccountOverview } from '../../protocol/api.js';
import type { Card } from '../../protocol/card.js';
import type { Offer, Secret } from '../../protocol/notes.js';
import type { RelayStatus } from '../network/relay-client.js';
import type { Message, PeerView } from '../peer.js';
import type { RoomView } from '../rooms.js';
import type { Person } from '../wording.js';
import type { Diagnosis } from './diagnosis.js';

export type { AccountOverview, Card, Diagnosis, Message, Offer, Secret };

export const LIMITS = { name: 80, message: 500, note: 4000, contactsBytes: 100 * 2 ** 20 };

export interface Settings {
  theme: 'system' | 'light' | 'dark';
  /** The greatest length at which people see my name. */
  showNameWithin: number;
  /** The greatest length at which an arrival is announced, or 0 for never. */
  notifyWithin: number;
  startAtLogin: boolean;
  ignoredInterfaces: string[];
  relay: { url: string; room: string } | null;
}

/** Something that I offer. */
export interface Share extends Offer {
  within: number;
  takers: string[];
}

/** Something that I have taken, under its offer's id. */
export interface Taken {
  id: string;
  title: string;
  from: string;
  secret: Secret;
}

export interface Peer extends Person {
  atKiosk: boolean;
  muted: boolean;
  seesMyName: boolean;
  messages: Message[];
  unread: number;
  offers: (Offer & { taken: boolean })[];
  tie: PeerView['tie'];
  card: Card | null;
}

export interface Hosting {
  status: 'running' | 'restarting' | 'failed';
  reason: string | null;
}

export type Room = Pick<RoomView, 'link' | 'state' | 'problem'>;

/** Where I meet people through the group's relay. */
export interface RoomsView {
  /** Without one there are no places and no codes. */
  relay: { host: string; inServer: boolean } | null;
  place: (Room & { name: string }) | null;
  /** My code, until someone has used it. */
  code: Room | null;
  /** The code that I have read, until its owner is met. */
  seeking: Room | null;
}

/** This device, once it belongs to a group. */
export interface Member {
  group: string;
  name: string;
  alias: string;
  maxLength: number;
  selfReportedTies: boolean;
  demo: boolean;
  hosting: Hosting | null;
  /** Until this is answered, the device keeps off the network. */
  askName: boolean;
  paused: boolean;
  online: boolean;
  /** `unreachable` still works, until `expiresAt`. */
  standing: 'fresh' | 'unreachable' | 'expired' | 'suspended' | 'removed';
  /** Why the last exchange with the server failed, unless it is merely out of reach. */
  problem: string | null;
  /** What is wrong with this device's clock or the server's. */
  clock: string | null;
  expiresAt: number;
  syncedAt: number;
  /** Whether the system's key store guards this profile, could but does not, or is missing. */
  keyStore: 'used' | 'unused' | 'missing';
  /** Where others can connect to me, as `host:port`. */
  addresses: string[];
  relay: RelayStatus;
  rooms: RoomsView;
  strangers: number;
  peers: Peer[];
  /** More people are here than `peers` lists. */
  partial: boolean;
  shares: Share[];
  taken: Taken[];
  /** How many ties, suggested at kiosks, wait for my answer. */
  proposals: number;
}

export interface AppState {
  shell: 'desktop' | 'browser';
  version: string;
  settings: Settings;
  /** The settings that this computer's administrator has fixed. */
  managed: (keyof Settings)[];
  /** The administrator has made this computer a kiosk, so joining is all that it can do. */
  kioskOnly: boolean;
  /** Where to sign in, as named by the administrator or by a sign-in link that was followed. */
  server: { link: string; host: string; followed: boolean } | null;
  /** The server of an invite link that was followed and awaits a yes. */
  invitedTo: string | null;
  /** The link of a place or of someone's code that was followed and awaits a yes. */
  calledTo: { kind: 'place'; name: string } | { kind: 'meet' } | null;
  /** The address at which a sign-in is waiting in the browser. */
  signInAt: string | null;
  /** The peer whose notification was clicked, or who was met by a code, last. */
  summoned: { peer: string; at: number } | null;
  /** Why the app cannot start, if it cannot. */
  trouble: { about: 'profile' | 'server' | 'setup'; message: string } | null;
  member: Member | null;
}

export interface Provider {
  id: string;
  label: string;
}

/** Where else my ties can come from. */
export interface TieSources {
  providers: (Provider & { link: { ties: number; problem: string | null } | null })[];
  uploaded: number;
}

export interface ContactsPreview {
  contacts: number;
  /** How many of them have an address that could be sent. */
  usable: number;
  sample: { name: string | null; address: string }[];
  warnings: string[];
  /** What others could learn from the upload. */
  notice: string[];
}

export interface Newcomer {
  name: string;
  email: string;
}

type OnPeer<More = unknown> = (input: { peer: string } & More) => void;

export interface StartActions {
  /** Without `invite`, accepts the link that was followed. */
  join(input: { invite?: string }): void;
  declineInvite(): void;
  providersAt(input: { server: string }): { group: string; providers: Provider[] };
  signIn(input: { server: string; provider: string }): void;
  cancelSignIn(): void;
  host(input: Newcomer & { group: string }): void;
  startDemo(): void;
  /** Opens the profile afresh: after trouble, or to leave the demo. */
  reopen(): void;
  /** Moves the profile's files to a folder beside them and returns to the first screen. */
  startAgain(): void;
}

export interface ChoiceActions {
  answerNameQuestion(input: { showNameWithin: number }): void;
  changeSettings(input: Partial<Settings>): void;
  setPaused(input: { paused: boolean }): void;
  sync(): void;
}

export interface RoomActions {
  /** Enters a place, or meets the person whose code this is. */
  enterRoom(input: { link: string }): void;
  leavePlace(): void;
  stopSeeking(): void;
  showCode(): void;
  hideCode(): void;
}

export interface PeerActions {
  wave: OnPeer;
  say: OnPeer<{ text: string }>;
  markRead: OnPeer;
  reveal: OnPeer;
  mute: OnPeer<{ muted: boolean }>;
  /** Asks for a tie, or agrees to compare codes when the peer has asked. */
  proposeTie: OnPeer;
  confirmTie: OnPeer;
  /** Declines, gives up, or dismisses the ending. */
  cancelTie: OnPeer;
  take(input: { peer: string; offer: string }): Secret;
  forgetTaken(input: { id: string }): void;
  /** Deletes the messages, and the passwords and notes that I have taken. */
  clearHistory(): void;
  share(input: { secret: Secret; within: number; minutes: number }): void;
  stopSharing(input: { id: string }): void;
}

export interface NetworkActions {
  interfaces(): { name: string; addresses: string[] }[];
  connectTo(input: { address: string }): void;
  diagnose(): Diagnosis;
  /** Only the desktop app keeps one. */
  openLog(): void;
}

export interface AccountActions {
  account(): AccountOverview;
  removeTie(input: { id: string }): void;
  answerProposal(input: { id: string; accept: boolean }): void;
  revokeDevice(input: { id: string }): void;
  /** Returns an invite link for another device of mine. */
  inviteDevice(input?: { phone: boolean }): string;
  renew(): void;
  /** All that the server holds about me, as JSON text. */
  exportData(): string;
  leave(): void;
  /** Deletes the profile and the history here, and tells the server nothing. */
  forget(): void;
  myCard(): Card;
  saveCard(input: Card): void;
}

export interface SourceActions {
  tieSources(): TieSources;
  link(input: { provider: string }): void;
  unlink(input: { provider: string }): void;
  /** Reads a file, given in base64, on this device. Nothing is sent until `uploadContacts`. */
  previewContacts(input: { name: string; data: string }): ContactsPreview;
  uploadContacts(): void;
  discardContacts(): void;
  removeContacts(): void;
}

export interface HostActions {
  /** Returns the invite link. */
  invite(input: Newcomer & { tied: boolean }): string;
  /** Opens the operator's console, or returns its address if the page must open it. */
  openConsole(): string | null;
}

/** What a member can do on any device. */
export type MemberActions = ChoiceActions & PeerActions & RoomActions & AccountActions;

export type ComputerActions = MemberActions &
  StartActions &
  NetworkActions &
  SourceActions &
  HostActions;

export interface PhoneActions
  extends MemberActions,
    Pick<StartActions, 'join' | 'declineInvite' | 'reopen' | 'startAgain'> {
  /** Takes the address at which the page was opened, or a link that its camera has read. */
  follow(input: { link: string }): void;
  /** Enters the room whose link was followed, or forgets the link. */
  answerCall(input: { accept: boolean }): void;
  /** The followed invite as a link that opens the desktop app. */
  desktopInvite(): string;
  waysIn(): { group: string; providers: Provider[]; mail: boolean };
  /** Returns the provider's address, from which the browser will be brought back. */
  beginSignIn(input: { provider: string }): string;
  mailLink(input: { email: string }): void;
}
