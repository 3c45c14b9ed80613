import { MapPin } from 'lucide';
import type { ComponentChildren, JSX } from 'preact';
import {
  byCloseness,
  distanceOf,
  inline,
  nameOf,
  type Person,
  sentenceOf,
} from '../../device/wording.js';
import { Avatar } from './avatar.js';
import { Icon } from './icon.js';
import { clockTime } from './time.js';

const HEADINGS = ['Your other devices', 'Direct ties'];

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

interface ListProps<P> {
  people: P[];
  onSelect?: (id: string) => void;
  /** What to show at the end of a person's row. */
  marks?: (person: P) => ComponentChildren;
}

/** People under a heading for each length, nearest and strongest first. */
export function PersonList<P extends Person>(props: ListProps<P>): JSX.Element {
  const sorted = [...props.people].sort(byCloseness);
  const lengths = [...new Set(sorted.map((person) => person.length))];
  return (
    <div class="person-list">
      {lengths.map((length) => {
        const group = sorted.filter((person) => person.length === length);
        return (
          <section key={String(length)}>
            <h2>
              {HEADINGS[length ?? -1] ?? distanceOf(length)} <span>{group.length}</span>
            </h2>
            <ul>
              {group.map((person) => (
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
    </div>
  );
}
