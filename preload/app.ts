// The contract between the app's page and the process behind it. Times are in milliseconds
// since 1970.
import type { Person } from './person.js';

export const LIMITS = { name: 80, message: 500, note: 2000, contactsBytes: 100 * 2 ** 20 };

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

export type Secret =
  | { kind: 'wifi'; network: string; password: string }
  | { kind: 'note'; title: string; text: string };

/** Something that a peer offers me. `secret` is there once I have taken it. */
export interface Offer {
  id: string;
  kind: Secret['kind'];
  title: string;
  until: number;
  secret: Secret | null;
}

/** Something that I offer. */
export interface Share {
  id: string;
  kind: Secret['kind'];
  title: string;
  within: number;
  until: number;
  takers: { name: string; at: number }[];
}

/** A line of a conversation. A wave has no text. */
export interface Message {
  mine: boolean;
  text: string | null;
  at: number;
}

export interface Card {
  desk: string;
  phone: string;
  workingOn: string;
}

/** How far adding a tie has come. */
export type TieProgress =
  | { stage: 'asked' | 'asking' | 'added' }
  | { stage: 'compare' | 'waiting'; code: string }
  | { stage: 'failed'; reason: string };

export interface Peer extends Person {
  muted: boolean;
  seesMyName: boolean;
  messages: Message[];
  unread: number;
  offers: Offer[];
  tie: TieProgress | null;
  card: Card | null;
}

export interface Hosting {
  status: 'running' | 'restarting' | 'failed';
  reason: string | null;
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
  standing: 'fresh' | 'unreachable' | 'expired' | 'removed';
  expiresAt: number;
  syncedAt: number;
  /** Whether the system's key store guards this profile, could but does not, or is missing. */
  keyStore: 'used' | 'unused' | 'missing';
  /** Where others can connect to me, as `host:port`. */
  addresses: string[];
  relay: 'off' | 'connecting' | 'connected' | 'unreachable';
  strangers: number;
  peers: Peer[];
  shares: Share[];
}

export interface AppState {
  shell: 'desktop' | 'browser';
  version: string;
  settings: Settings;
  /** The settings that this computer's administrator has fixed. */
  managed: (keyof Settings)[];
  /** The server that the administrator has named for signing in. */
  server: string | null;
  /** The server of an invite link that was followed and awaits a yes. */
  invitedTo: string | null;
  /** The address at which a sign-in is waiting in the browser. */
  signInAt: string | null;
  /** The peer whose notification was clicked last. */
  summoned: { peer: string; at: number } | null;
  /** Why the app cannot start, if it cannot. */
  trouble: { about: 'profile' | 'settings'; message: string } | null;
  member: Member | null;
}

export interface Provider {
  id: string;
  label: string;
}

/** What the server holds about me. */
export interface Account {
  ties: { id: string; name: string; sources: string[] }[];
  /** Ties suggested at a kiosk, which count once both people confirm them. */
  proposals: { id: string; name: string }[];
  devices: { id: string; addedAt: number; syncedAt: number | null; current: boolean }[];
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

export interface Check {
  title: string;
  verdict: 'good' | 'warning' | 'error';
  finding: string;
  advice: string | null;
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
  answerNameQuestion(input: { showNameWithin: number }): void;
  changeSettings(input: Partial<Settings>): void;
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
  take: OnPeer<{ offer: string }>;
  share(input: { secret: Secret; within: number; minutes: number }): void;
  stopSharing(input: { id: string }): void;
}

export interface NetworkActions {
  setPaused(input: { paused: boolean }): void;
  sync(): void;
  interfaces(): { name: string; addresses: string[] }[];
  connectTo(input: { address: string }): void;
  diagnose(): { checks: Check[]; report: string };
}

export interface AccountActions {
  account(): Account;
  removeTie(input: { id: string }): void;
  answerProposal(input: { id: string; accept: boolean }): void;
  revokeDevice(input: { id: string }): void;
  renew(): void;
  /** All that the server holds about me, as JSON text. */
  exportData(): string;
  leave(): void;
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

export type AppActions = StartActions &
  PeerActions &
  NetworkActions &
  AccountActions &
  SourceActions &
  HostActions;
