import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Notice } from '../ui/notice.js';
import { asSentence } from '../ui/use-task.js';
import { type Answer, call } from './api.js';

const CHECK_EVERY_MS = 30_000;

/** What is wrong with the server itself. With nothing wrong, nothing is drawn. */
export function Alerts(): JSX.Element {
  const [alerts, setAlerts] = useState<Answer<'alerts'>>({});
  useEffect(() => {
    // Any other call says so if the server is away.
    const check = (): Promise<void> => call('alerts', {}).then(setAlerts, () => {});
    const timer = setInterval(check, CHECK_EVERY_MS);
    void check();
    return () => clearInterval(timer);
  }, []);
  return (
    <>
      {Object.entries(alerts).map(([topic, message]) => (
        <Notice key={topic} tone={topic === 'database' ? 'error' : 'warning'}>
          {asSentence(message)}
        </Notice>
      ))}
    </>
  );
}
