import type { IconNode } from 'lucide';
import type { ButtonHTMLAttributes, JSX } from 'preact';
import { Icon } from './icon.js';

export interface ButtonProps extends ButtonHTMLAttributes<HTMLButtonElement> {
  kind?: 'primary' | 'quiet' | 'danger';
  icon?: IconNode;
  /** Shows a spinner. The button stays enabled, so that it keeps the keyboard's focus. */
  busy?: boolean;
}

/** With an icon alone, give it a `title`, which also names it for screen readers. */
export function Button({ kind, icon, busy, children, ...rest }: ButtonProps): JSX.Element {
  return (
    <button
      type="button"
      class={['button', kind, !children && 'icon-only'].filter(Boolean).join(' ')}
      aria-label={children ? undefined : rest.title}
      aria-busy={busy}
      {...rest}
    >
      {busy ? <span class="spinner" /> : icon && <Icon of={icon} />}
      {children}
    </button>
  );
}
