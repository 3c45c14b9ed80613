import type { JSX } from 'preact';
import { nameOf, type Person, plain, sentenceOf } from '../../device/wording.js';
import { Avatar } from './avatar.js';

/** More blank figures than this are drawn as one, with their number. */
const MOST_BETWEEN = 3;

interface PathProps {
  /** My name, for my initials. */
  me: string;
  /** The caption under my figure. */
  meLabel?: string;
  person: Pick<Person, 'name' | 'alias' | 'length' | 'common' | 'via'>;
}

function Stop(props: { name: string | null; label: string; length: number | null }): JSX.Element {
  return (
    <span class={props.label ? 'stop' : 'stop blank'}>
      <Avatar name={props.name} length={props.length} />
      <bdi>{props.label}</bdi>
    </span>
  );
}

/** The path from me to someone. Past two steps nobody on it is named, so its figures are blank. */
export function PathPicture({ me, meLabel = 'You', person }: PathProps): JSX.Element {
  const { length, common } = person;
  const [first] = length === 2 ? common : [];
  const others = common.length > 1 ? ` +${common.length - 1}` : '';
  const count = Math.max((length ?? 0) - 1, 0);
  const between = count > MOST_BETWEEN ? [`${count} people`] : Array<string>(count).fill('');
  return (
    <div
      class={length === null ? 'path-picture broken' : 'path-picture'}
      role="img"
      aria-label={`The path: ${sentenceOf(person)}`}
    >
      <Stop name={me} label={meLabel} length={0} />
      {first === undefined ? (
        between.map((label, step) => <Stop key={step} name={null} label={label} length={null} />)
      ) : (
        <Stop name={first} label={plain(first) + others} length={1} />
      )}
      <Stop name={person.name} label={nameOf(person)} length={length} />
    </div>
  );
}
