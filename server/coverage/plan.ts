export interface Plan {
  /** The percentages of people who have joined. */
  members: number[];
  /** Pairs for each percentage, length and run. Where there are fewer, all are taken. */
  pairs: number;
  runs: number;
  seed: number;
}

export const LENGTHS = [2, 3, 4];

export const PAPER_PLAN: Plan = { members: [20, 40, 60, 80], pairs: 50_000, runs: 10, seed: 1 };
