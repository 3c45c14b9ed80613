import { X } from 'lucide';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Button } from './button.js';
import { Notice } from './notice.js';
import { asSentence } from './use-task.js';

/** What failed before there was a screen to say so. */
let early: string | null = null;
let show = (message: string | null): void => {
  early = message;
};

/** Runs an action that has no form of its own. If it fails, {@link Failure} says why. */
export async function attempt(work: () => unknown): Promise<void> {
  show(null);
  try {
    await work();
  } catch (error) {
    show(asSentence((error as Error).message));
  }
}

/** The last failure of {@link attempt}, until it is dismissed or something else is attempted. */
export function Failure(): JSX.Element {
  const [message, setMessage] = useState<string | null>(null);
  useEffect(() => {
    show = setMessage;
    if (early) setMessage(early);
    early = null;
  }, []);
  const dismiss = <Button kind="quiet" icon={X} title="Dismiss" onClick={() => setMessage(null)} />;
  return (
    <Notice tone="error" action={dismiss}>
      {message}
    </Notice>
  );
}
