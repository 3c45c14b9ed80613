/** Where a profile is kept. It holds secrets, and is always read and written whole. */
export interface ProfileStorage {
  /** Names the place in error messages. */
  readonly place: string;
  /** `null` if there is no profile. */
  read(): Promise<Uint8Array | null>;
  /** All or nothing: after a failure, `read` gives what it gave before. */
  write(bytes: Uint8Array): Promise<void>;
  remove(): Promise<void>;
  /** Throws if `write` would. Joining calls it before it uses up the invite. */
  checkWritable?(): Promise<void>;
}
