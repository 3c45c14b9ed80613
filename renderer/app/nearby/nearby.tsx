import { BellOff, Gift, MapPin, Pause, Search } from 'lucide';
import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Peer } from '../../../device/contracts/app.js';
import { counted, inline, nameOf, plain } from '../../../device/wording.js';
import { ActionButton } from '../../ui/action-button.js';
import { Icon } from '../../ui/icon.js';
import { PersonList } from '../../ui/person-list.js';
import { Radar } from '../../ui/radar.js';
import { actions, type ScreenProps } from '../api.js';
import { Absence, absenceOf } from './absence.js';
import { PersonPanel } from './person-panel.js';

interface NearbyProps extends ScreenProps {
  /** Behind another screen it stays rendered, so that everyone keeps their place. */
  hidden: boolean;
  selected: string | null;
  select(peer: string | null): void;
}

/** Lower case without accents, so that "zoe" finds Zoë. */
function folded(text: string): string {
  return text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
}

function marks(peer: Peer): JSX.Element {
  return (
    <>
      {peer.offers.length > 0 && (
        <span class="muted" role="img" aria-label="Shares something" title="Shares something">
          <Icon of={Gift} />
        </span>
      )}
      {peer.muted && (
        <span class="muted" role="img" aria-label="Muted" title="Muted">
          <Icon of={BellOff} />
        </span>
      )}
      {peer.unread > 0 && (
        <span class="count">
          {peer.unread} <span class="sr-only">unread</span>
        </span>
      )}
    </>
  );
}

function People({ peers, select }: { peers: Peer[]; select(peer: string): void }): JSX.Element {
  const [query, setQuery] = useState('');
  const wanted = folded(query.trim());
  const found = peers.filter(
    (peer) =>
      wanted === '' || [nameOf(peer), ...peer.common].some((name) => folded(name).includes(wanted)),
  );
  return (
    <>
      <label class="search">
        <Icon of={Search} />
        <span class="sr-only">Search</span>
        <input
          type="search"
          placeholder="Name or common tie"
          value={query}
          onInput={(event) => setQuery(event.currentTarget.value)}
        />
      </label>
      <div class="scroll">
        <PersonList people={found} onSelect={select} marks={marks} />
        <p class="none muted" role="status">
          {found.length === 0 && `Nobody here matches “${inline(query.trim())}”.`}
        </p>
      </div>
    </>
  );
}

export function Nearby({ member, go, hidden, selected, select }: NearbyProps): JSX.Element {
  const { peers, strangers, partial } = member;
  const { place } = member.rooms;
  const absence = absenceOf(member);
  const others = peers.filter((peer) => peer.length !== 0).length;
  const list = useRef<HTMLDivElement>(null);

  // Someone who leaves stays on screen until their panel is closed, with what they wrote.
  const present = peers.find((peer) => peer.id === selected);
  const last = useRef(present);
  if (present || last.current?.id !== selected) last.current = present;
  const shown = last.current;
  const closed = useRef<string | null>(null);
  useEffect(() => {
    const rows = list.current?.querySelectorAll<HTMLElement>('[data-id]') ?? [];
    if (!selected) [...rows].find((row) => row.dataset.id === closed.current)?.focus();
    closed.current = selected;
  }, [selected]);

  return (
    <div class={shown ? 'nearby chosen' : 'nearby'} hidden={hidden}>
      <div class="stage">
        <header class="row">
          <div class="grow">
            <h1>Nearby</h1>
            <p class="muted one-line" role="status">
              {others > 0 && `${counted(others, 'person', 'people')} from `}
              <bdi>{plain(member.group)}</bdi>
            </p>
          </div>
          {!member.paused && (
            <ActionButton icon={Pause} run={() => actions.setPaused({ paused: true })}>
              Pause
            </ActionButton>
          )}
        </header>
        {place && (
          <p class="row whereabouts">
            <Icon of={MapPin} />
            <bdi class="grow one-line">{plain(place.name)}</bdi>
            <ActionButton kind="quiet" run={actions.leavePlace}>
              Leave this place
            </ActionButton>
          </p>
        )}
        <div class={absence && absence !== 'nobody' ? 'scope asleep' : 'scope'}>
          <Radar
            people={peers}
            maxLength={member.maxLength}
            selected={selected}
            onSelect={select}
            searching={absence === 'nobody'}
          />
        </div>
        <footer>
          {partial && <small>So many people are here that the list shows only some of them</small>}
          {strangers > 0 && <small>{counted(strangers, 'device')} outside your group</small>}
          {!member.paused && (
            <small>
              Those who can’t see your name see you as <em>{member.alias}</em>
            </small>
          )}
        </footer>
      </div>
      <div class="side" ref={list} hidden={shown !== undefined}>
        {absence ? (
          <Absence absence={absence} member={member} go={go} />
        ) : (
          <People peers={peers} select={select} />
        )}
      </div>
      {shown && !hidden && (
        <PersonPanel
          key={shown.id}
          peer={shown}
          gone={!present}
          member={member}
          close={() => select(null)}
        />
      )}
    </div>
  );
}
