/** One measured figure, with the target that it is held to, if it has one. */
export interface Figure {
  /** What was measured, as a short phrase. */
  name: string;
  value: number;
  /** Such as `ms`, `MB`, `%` or `×`. */
  unit: string;
  atLeast?: number;
  atMost?: number;
  /** Better than the target, and worth working towards. */
  aim?: number;
}
