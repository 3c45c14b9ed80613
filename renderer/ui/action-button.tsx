import { Check, Copy } from 'lucide';
import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Button, type ButtonProps } from './button.js';
import { Dialog } from './dialog.js';
import { attempt } from './failures.js';
import { Notice } from './notice.js';
import { useTask } from './use-task.js';

interface ActionProps extends ButtonProps {
  run(): unknown;
}

/** A button that is busy while its action runs. */
export function ActionButton({ run, ...rest }: ActionProps): JSX.Element {
  const task = useTask();
  return <Button {...rest} busy={task.busy} onClick={() => task.run(() => attempt(run))} />;
}

interface ConfirmProps extends ActionProps {
  question: string;
  consequence: ComponentChildren;
  /** The words on the button that goes ahead. */
  yes: string;
  /** What to offer once it has failed. */
  otherwise?: ComponentChildren;
}

/** A button for what cannot be undone: it says what will happen, and asks first. */
export function ConfirmButton(props: ConfirmProps): JSX.Element {
  const { run, question, consequence, yes, otherwise, ...rest } = props;
  const [asking, setAsking] = useState(false);
  const task = useTask();
  const close = (): void => setAsking(false);
  return (
    <>
      <Button {...rest} onClick={() => setAsking(true)} />
      {asking && (
        <Dialog title={question} onClose={close}>
          <p>{consequence}</p>
          <Notice tone="error">{task.error}</Notice>
          {task.error && otherwise}
          <div class="row end">
            <Button onClick={close}>Cancel</Button>
            <Button
              kind={rest.kind === 'danger' ? 'danger' : 'primary'}
              busy={task.busy}
              onClick={async () => (await task.run(run)) && close()}
            >
              {yes}
            </Button>
          </div>
        </Dialog>
      )}
    </>
  );
}

export function CopyButton(props: ButtonProps & { text: string }): JSX.Element {
  const { text, children, ...rest } = props;
  const [copied, setCopied] = useState(false);
  useEffect(() => {
    const timer = setTimeout(() => setCopied(false), 2000);
    return () => clearTimeout(timer);
  }, [copied]);
  const copy = (): Promise<void> => navigator.clipboard.writeText(text).then(() => setCopied(true));
  return (
    <Button {...rest} icon={copied ? Check : Copy} aria-live="polite" onClick={() => attempt(copy)}>
      {copied ? 'Copied' : children}
    </Button>
  );
}
