/** Quick work shows no bar at all. */
const QUIET_MS = 500;
const STEPS = 1000;

/**
 * Runs `work` with a progress bar on standard error. It is wiped from a terminal at the end, and
 * anywhere else it is a line every few seconds.
 */
export async function withProgress<T>(
  work: (show: (label: string, share: number) => void) => Promise<T>,
): Promise<T> {
  const { SingleBar, Presets } = (await import('cli-progress')).default;
  const format = '{label} {bar} {percentage}%';
  const options = { format, clearOnComplete: true, noTTYOutput: true, notTTYSchedule: 5000 };
  const bar = new SingleBar({ ...options, linewrap: true }, Presets.shades_classic);
  const from = performance.now() + (process.stderr.isTTY ? QUIET_MS : options.notTTYSchedule);
  try {
    return await work((label, share) => {
      const value = Math.floor(share * STEPS);
      if (bar.isActive) bar.update(value, { label });
      else if (performance.now() > from) bar.start(STEPS, value, { label });
    });
  } finally {
    bar.stop();
  }
}
