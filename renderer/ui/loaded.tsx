import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Button } from './button.js';
import { Notice } from './notice.js';
import { useTask } from './use-task.js';

/** Wraps an action so that what is shown is fetched again after it. */
export type ThenReload = (work: () => unknown) => () => Promise<void>;

interface LoadedProps<Value> {
  from(): Promise<Value>;
  waiting?: string;
  children(value: Value, thenReload: ThenReload): ComponentChildren;
}

/** Fetches something when it comes on screen, and shows the wait or the failure meanwhile. */
export function Loaded<Value>({ from, waiting, children }: LoadedProps<Value>): JSX.Element {
  const [loaded, setLoaded] = useState<{ value: Value }>();
  const task = useTask();
  const load = (): Promise<boolean> => task.run(async () => setLoaded({ value: await from() }));
  useEffect(() => void load(), []);
  const thenReload: ThenReload = (work) => async () => {
    await work();
    await load();
  };

  if (task.error) {
    return (
      <Notice tone="warning" action={<Button onClick={load}>Try again</Button>}>
        {task.error}
      </Notice>
    );
  }
  if (loaded) return <>{children(loaded.value, thenReload)}</>;
  return (
    <p class="row muted" role="status">
      <span class="spinner" /> {waiting ?? 'Asking the group’s server…'}
    </p>
  );
}
