declare module '../schema.js' {
  interface Tables {
    /** The organisation's directory: one row at most. It names nobody. */
    directory: {
      kind: string;
      /** As in `providers`. */
      settings: string;
      secrets: string;
      /** When a server next reads it, if on a schedule. A read under way puts this off. */
      due_at: number | null;
      /** Reads are numbered as they begin. One below `outdated_below` comes too late to count. */
      reads: number;
      outdated_below: number;
      /** The last of each, as JSON. */
      success: string | null;
      failure: string | null;
    };
  }
}

export function directory(): string {
  return `
    create table directory (
      kind text primary key, settings text not null, secrets text not null, due_at bigint,
      reads integer not null, outdated_below integer not null, success text, failure text)`;
}
