import type { IconNode } from 'lucide';
import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { Failure } from './failures.js';
import { Icon } from './icon.js';
import { Logo } from './logo.js';

interface Titled {
  title: string;
  lead?: ComponentChildren;
  children?: ComponentChildren;
}

/** A screen's heading. It takes the focus, so that the keyboard carries on from there. */
function Heading({ title, lead }: Titled): JSX.Element {
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => heading.current?.focus(), [title]);
  return (
    <header>
      <h1 ref={heading} tabIndex={-1}>
        {title}
      </h1>
      {lead && <p class="muted">{lead}</p>}
    </header>
  );
}

/** A scrolling screen beside the tabs. */
export function Page({ title, lead, children }: Titled): JSX.Element {
  return (
    <div class="page">
      <div class="stack">
        <Heading title={title} lead={lead} />
        {children}
      </div>
    </div>
  );
}

/** A screen without tabs, for before there is a group. */
export function Sheet({ title, lead, children }: Titled): JSX.Element {
  return (
    <main class="sheet">
      <div class="stack">
        <Logo />
        <Heading title={title} lead={lead} />
        {children}
        <Failure />
      </div>
    </main>
  );
}

export function Section({ title, lead, children }: Titled): JSX.Element {
  return (
    <section class="card stack">
      <header>
        <h2>{title}</h2>
        {lead && <p class="muted">{lead}</p>}
      </header>
      {children}
    </section>
  );
}

interface ItemProps extends Titled {
  icon?: IconNode;
  /** In the place of the icon. */
  figure?: ComponentChildren;
}

/** A line of a `<ul class="items">`: what it is, a word about it, and its buttons. */
export function Item({ icon, figure, title, lead, children }: ItemProps): JSX.Element {
  return (
    <li>
      {figure}
      {icon && (
        <span class="badge">
          <Icon of={icon} />
        </span>
      )}
      <div class="grow">
        <bdi>{title}</bdi>
        {lead && <small>{lead}</small>}
      </div>
      {children}
    </li>
  );
}
