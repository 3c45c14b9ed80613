export interface Check {
  id: 'interfaces' | 'multicast' | 'peers' | 'relay' | 'server' | 'clock' | 'bundle';
  title: string;
  verdict: 'ok' | 'warning' | 'problem' | 'skipped';
  finding: string;
  /** What to do next. Every warning and problem has it. */
  advice?: string;
}

export interface Diagnosis {
  checks: Check[];
  /** The checks as plain text to copy. It holds no names. */
  report: string;
}
