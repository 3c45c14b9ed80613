import type { Meeting } from '../protocol/meeting.js';
import type { Note } from '../protocol/notes.js';
import { commitTo, newNonce, tieCode } from '../protocol/tie-code.js';

/**
 * `asked`: I proposed. `invited`: they did. `comparing`: both see the code. `confirmed`: I have
 * said that it matches. `saving`: both have, and the server is being told.
 */
export type TieStage =
  'asked' | 'invited' | 'comparing' | 'confirmed' | 'saving' | 'done' | 'cancelled';

/** Two people adding a tie in person. The server hears of it only once both have confirmed. */
export class TieRequest {
  stage: TieStage | null = null;
  code: string | null = null;
  #nonce = '';
  #theirCommitment: string | undefined;
  #theyConfirmed = false;

  /** Proposes a tie, or agrees to compare codes if the peer has proposed one. */
  propose(meeting: Meeting): void {
    if (this.stage === 'invited') {
      this.stage = 'asked';
      meeting.send({ type: 'tie-nonce', nonce: this.#nonce });
    } else if (this.#idle) {
      this.#begin('asked');
      meeting.send({ type: 'tie-commit', commitment: commitTo(meeting.binding, this.#nonce) });
    }
  }

  confirm(meeting: Meeting): void {
    if (this.stage !== 'comparing') return;
    this.stage = this.#theyConfirmed ? 'saving' : 'confirmed';
    meeting.send({ type: 'tie-confirm' });
  }

  /** Backs out, or puts away a request that is over. */
  cancel(meeting: Meeting): void {
    if (this.#open) meeting.send({ type: 'tie-cancel' });
    this.stage = null;
    this.code = null;
  }

  /** The channel that the code stood for has gone. */
  interrupt(): void {
    if (!this.#open) return;
    this.stage = this.stage === 'invited' ? null : 'cancelled';
    this.code = null;
  }

  receive(meeting: Meeting, note: Note): void {
    const proposer = this.#theirCommitment === undefined;
    if (note.type === 'tie-commit') {
      // If both proposed at once, the responder's proposal counts as accepting the other's.
      const crossed = this.stage === 'asked' && proposer && meeting.role === 'responder';
      if (!this.#idle && !crossed) return;
      this.#begin('invited', note.commitment);
      if (crossed) this.propose(meeting);
    } else if (note.type === 'tie-nonce' && this.stage === 'asked' && proposer) {
      meeting.send({ type: 'tie-open', nonce: this.#nonce });
      this.#compare(tieCode(meeting.binding, this.#nonce, note.nonce));
    } else if (note.type === 'tie-open' && this.stage === 'asked' && !proposer) {
      if (commitTo(meeting.binding, note.nonce) !== this.#theirCommitment) this.interrupt();
      else this.#compare(tieCode(meeting.binding, note.nonce, this.#nonce));
    } else if (note.type === 'tie-confirm' && this.code !== null) {
      this.#theyConfirmed = true;
      if (this.stage === 'confirmed') this.stage = 'saving';
    } else if (note.type === 'tie-cancel') {
      this.interrupt();
    }
  }

  get #idle(): boolean {
    return this.stage === null || this.stage === 'done' || this.stage === 'cancelled';
  }

  get #open(): boolean {
    return !this.#idle && this.stage !== 'saving';
  }

  #begin(stage: TieStage, theirCommitment?: string): void {
    this.stage = stage;
    this.code = null;
    this.#nonce = newNonce();
    this.#theirCommitment = theirCommitment;
    this.#theyConfirmed = false;
  }

  #compare(code: string): void {
    this.stage = 'comparing';
    this.code = code;
  }
}
