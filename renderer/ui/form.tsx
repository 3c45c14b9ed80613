import type { ComponentChildren, JSX } from 'preact';
import { Button } from './button.js';
import { Notice } from './notice.js';
import { useTask } from './use-task.js';

interface FormProps {
  /** The words on the button that sends it. */
  submit: string;
  run(): unknown;
  /** Other buttons, before that one. */
  beside?: ComponentChildren;
  children?: ComponentChildren;
}

/** Fields, the reason why they were refused, and a button. What was typed survives a refusal. */
export function Form({ submit, run, beside, children }: FormProps): JSX.Element {
  const task = useTask();
  const send = (event: Event): void => {
    event.preventDefault();
    void task.run(run);
  };
  return (
    <form class="stack" onSubmit={send}>
      {children}
      <Notice tone="error">{task.error}</Notice>
      <div class="row end">
        {beside}
        <Button type="submit" kind="primary" busy={task.busy}>
          {submit}
        </Button>
      </div>
    </form>
  );
}
