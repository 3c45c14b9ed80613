import { MapPin } from 'lucide';
import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import {
  byCloseness,
  distanceOf,
  inline,
  nameOf,
  type Person,
  sentenceOf,
} from '../../device/wording.js';
import { Avatar } from './avatar.js';
import { Button } from './button.js';
import { Icon } from './icon.js';
import { clockTime } from './time.js';

const HEADINGS = ['Your other devices', 'Direct ties'];
/** A long list is drawn this many rows at a time, as it is scrolled. */
const ROWS = 100;

export function CheckedIn({ person: { checkedIn } }: { person: Person }): JSX.Element | null {
  if (!checkedIn) return null;
  return (
    <small class="checked-in">
      <Icon of={MapPin} /> Checked in at {inline(checkedIn.kiosk)}, {clockTime(checkedIn.at)}
    </small>
  );
}

interface RowProps {
  person: Person;
  onSelect?: (id: string) => void;
  /** Shown at the row's end. */
  children?: ComponentChildren;
}

/** A name or alias and one sentence. With `onSelect` it is a button. */
function PersonRow({ person, onSelect, children }: RowProps): JSX.Element {
  const content = (
    <>
      <Avatar name={person.name} length={person.length} />
      <span class="grow">
        <bdi class={person.name === null ? 'name alias' : 'name'}>{nameOf(person)}</bdi>
        <small class="sentence">{sentenceOf(person)}</small>
        <CheckedIn person={person} />
      </span>
      {children}
    </>
  );
  if (!onSelect) return <div class="person-row">{content}</div>;
  return (
    <button
      type="button"
      class="person-row"
      data-id={person.id}
      onClick={() => onSelect(person.id)}
    >
      {content}
    </button>
  );
}

/** Presses itself as it comes into view. */
function More({ show }: { show(): void }): JSX.Element {
  const row = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const observer = new IntersectionObserver((seen) => seen.at(-1)!.isIntersecting && show());
    observer.observe(row.current!);
    return () => observer.disconnect();
  }, []);
  return (
    <div class="stack" ref={row}>
      <Button kind="quiet" onClick={show}>
        Show more
      </Button>
    </div>
  );
}

interface ListProps<P> {
  people: P[];
  onSelect?: (id: string) => void;
  /** What to show at the end of a person's row. */
  marks?: (person: P) => ComponentChildren;
}

/** People under a heading for each length, nearest and strongest first. */
export function PersonList<P extends Person>(props: ListProps<P>): JSX.Element {
  const sorted = [...props.people].sort(byCloseness);
  const [rows, setRows] = useState(ROWS);
  const drawn = sorted.slice(0, rows);
  const lengths = [...new Set(drawn.map((person) => person.length))];
  return (
    <div class="person-list">
      {lengths.map((length) => {
        const belongs = (person: P): boolean => person.length === length;
        return (
          <section key={String(length)}>
            <h2>
              {HEADINGS[length ?? -1] ?? distanceOf(length)}{' '}
              <span>{sorted.filter(belongs).length}</span>
            </h2>
            <ul>
              {drawn.filter(belongs).map((person) => (
                <li key={person.id}>
                  <PersonRow person={person} onSelect={props.onSelect}>
                    {props.marks?.(person)}
                  </PersonRow>
                </li>
              ))}
            </ul>
          </section>
        );
      })}
      {sorted.length > rows && <More show={() => setRows((now) => now + ROWS)} />}
    </div>
  );
}
