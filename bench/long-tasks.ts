import type { Page } from 'playwright';

/** Starts watching the page's thread. Returns the way to ask for its longest task since, in ms. */
export async function watchTasks(page: Page): Promise<() => Promise<number>> {
  let longest = 0;
  await page.exposeFunction('reportTask', (ms: number) => {
    longest = Math.max(longest, ms);
  });
  // A browser reports no task under 50 ms.
  await page.addInitScript(`new PerformanceObserver((tasks) => {
    for (const task of tasks.getEntries()) reportTask(task.duration);
  }).observe({ type: 'longtask', buffered: true })`);
  return async () => {
    await page.waitForTimeout(300);
    const found = longest;
    longest = 0;
    return found;
  };
}
