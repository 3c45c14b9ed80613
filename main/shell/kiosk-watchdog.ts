import type { WebContents } from 'electron';

const ASK_EVERY_MS = 2_000;
/** Counted in questions rather than time, so that a computer's sleep is not taken for a hang. */
const MOST_UNANSWERED = 5;
/** A page that crashes as it loads must not spin. */
const RELOAD_AFTER_MS = 500;

/** Reloads a page that has crashed or hung. Electron notices a hang only if someone touches it. */
export function keepPageAlive(contents: WebContents): void {
  let unanswered = 0;
  let reload: NodeJS.Timeout | undefined;
  const asking = setInterval(() => {
    if (++unanswered <= MOST_UNANSWERED) {
      const answered = (): void => {
        unanswered = 0;
      };
      if (!contents.isCrashed()) contents.mainFrame.executeJavaScript('0').then(answered, () => {});
      return;
    }
    unanswered = 0;
    if (contents.isCrashed()) contents.reload();
    else contents.forcefullyCrashRenderer();
  }, ASK_EVERY_MS);

  contents.on('render-process-gone', () => {
    unanswered = 0;
    reload = setTimeout(() => contents.reload(), RELOAD_AFTER_MS);
  });
  contents.on('destroyed', () => {
    clearInterval(asking);
    clearTimeout(reload);
  });
}
