/** An epoch, in whole seconds since 1970. It is named by its start. */
export interface Epoch {
  start: number;
  end: number;
}

/** From each `from` on, epochs last `seconds`. Entries ascend, and the first is from 0. */
export type EpochSchedule = { from: number; seconds: number }[];

export const DEFAULT_SCHEDULE: EpochSchedule = [{ from: 0, seconds: 24 * 3600 }];

function epochAt(schedule: EpochSchedule, second: number): Epoch {
  const { from, seconds } = schedule.findLast((entry) => entry.from <= second)!;
  const start = second - ((second - from) % seconds);
  return { start, end: start + seconds };
}

/** The two epochs of a bundle issued at `now`, in milliseconds: this one and the next. */
export function issuedEpochs(schedule: EpochSchedule, now: number): [Epoch, Epoch] {
  const current = epochAt(schedule, Math.floor(now / 1000));
  return [current, epochAt(schedule, current.end)];
}

/** The start of the first epoch that no bundle has yet. A change from then on breaks no match. */
export function firstUnissued(schedule: EpochSchedule, now: number): number {
  return issuedEpochs(schedule, now)[1].end;
}

/** The schedule with another epoch length, from the first epoch not yet issued. */
export function reschedule(schedule: EpochSchedule, seconds: number, now: number): EpochSchedule {
  const from = firstUnissued(schedule, now);
  return [...schedule.filter((entry) => entry.from < from), { from, seconds }];
}
