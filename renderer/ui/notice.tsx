import { CircleAlert, CircleCheck, Info, TriangleAlert } from 'lucide';
import type { ComponentChildren, JSX } from 'preact';
import { Icon } from './icon.js';

const ICONS = { info: Info, good: CircleCheck, warning: TriangleAlert, error: CircleAlert };

interface NoticeProps {
  tone?: keyof typeof ICONS;
  /** A button for what to do about it. */
  action?: ComponentChildren;
  children: ComponentChildren;
}

/** A line that says what is happening. Without children it is not drawn, which suits errors. */
export function Notice({ tone = 'info', action, children }: NoticeProps): JSX.Element | null {
  if (!children) return null;
  return (
    <div class={`notice ${tone}`} role={tone === 'error' ? 'alert' : 'status'}>
      <Icon of={ICONS[tone]} />
      <div class="grow">{children}</div>
      {action}
    </div>
  );
}
