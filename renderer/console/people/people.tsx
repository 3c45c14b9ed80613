import { Download, Eraser, MailOpen, UserRoundPlus } from 'lucide';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { counted, inline, plain } from '../../../device/wording.js';
import type { RosterEntry, RosterQuery } from '../../../server/console/roster.js';
import { ActionButton } from '../../ui/action-button.js';
import { Avatar } from '../../ui/avatar.js';
import { Button } from '../../ui/button.js';
import { attempt } from '../../ui/failures.js';
import { Select, TextField } from '../../ui/fields.js';
import { InviteDialog } from '../../ui/invite-dialog.js';
import { Page } from '../../ui/layout.js';
import { type Answer, call } from '../api.js';
import { Pager } from '../pager.js';
import type { ScreenProps } from '../screen.js';
import { AddDialog, EraseDialog } from './by-id.js';
import { InviteSheetDialog, OpenInvitesDialog } from './invites.js';
import { MergeDialog } from './merge.js';
import { PersonDialog } from './person.js';

const TYPING_MS = 250;
const STANDINGS: { value: RosterQuery['standing']; label: string }[] = [
  { value: 'everyone', label: 'Everyone' },
  { value: 'joined', label: 'Those who have joined' },
  { value: 'not-joined', label: 'Those who have not' },
  { value: 'suspended', label: 'Those who are suspended' },
];

type Open =
  | { dialog: 'add' | 'erase' | 'sheet' | 'invites' }
  | { dialog: 'person' | 'merge'; id: string }
  | { dialog: 'invite'; name: string; link: string };

function Row(props: { person: RosterEntry; show(): void; invite(): Promise<void> }): JSX.Element {
  const { id, name, joinedAt, address, suspended } = props.person;
  return (
    <li>
      <button type="button" class="opener grow" onClick={props.show}>
        <Avatar name={name ?? id} length={joinedAt === null || suspended ? null : 1} />
        <span class="grow">
          <bdi class="one-line">{plain(name ?? id)}</bdi>
          {(name || address) && (
            <small class="one-line">
              {[name && id, address].flatMap((text) => (text ? inline(text) : [])).join(' · ')}
            </small>
          )}
        </span>
      </button>
      {suspended ? (
        <span class="tag warning">Suspended</span>
      ) : joinedAt === null ? (
        <ActionButton run={props.invite} aria-label={`Invite ${plain(name ?? id)}`}>
          Invite
        </ActionButton>
      ) : (
        <span class="tag good">Joined</span>
      )}
    </li>
  );
}

export function People({ summary, refresh, go }: ScreenProps): JSX.Element {
  const [query, setQuery] = useState<RosterQuery>({ search: '', standing: 'everyone' });
  const [trail, setTrail] = useState<string[]>([]);
  const [found, setFound] = useState<Answer<'people'>>();
  const [open, setOpen] = useState<Open>();
  useEffect(() => {
    let wanted = true;
    const load = async (): Promise<void> => {
      const page = await call('people', { ...query, after: trail.at(-1) });
      if (wanted) setFound(page);
    };
    const timer = setTimeout(() => attempt(load), query.search ? TYPING_MS : 0);
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [query, trail, summary]);

  const narrow = (change: RosterQuery): void => {
    setQuery({ ...query, ...change });
    setTrail([]);
  };
  const close = (): void => {
    setOpen(undefined);
    void attempt(refresh);
  };
  const invite = async ({ id, name }: RosterEntry): Promise<void> =>
    setOpen({ dialog: 'invite', name: name ?? id, link: await call('invite', { id }) });
  const { people, members, settings } = summary;
  const days = counted(settings.inviteDays, 'day');

  return (
    <Page
      title="People"
      lead={`${counted(people, 'person', 'people')}, ${members.toLocaleString('en')} joined.`}
    >
      <div class="row wrap">
        <Button
          kind="primary"
          icon={Download}
          disabled={people === 0}
          onClick={() => setOpen({ dialog: 'sheet' })}
        >
          Invite everyone
        </Button>
        <Button icon={MailOpen} onClick={() => setOpen({ dialog: 'invites' })}>
          Open invites
        </Button>
        <Button icon={UserRoundPlus} onClick={() => setOpen({ dialog: 'add' })}>
          Add a person
        </Button>
        <Button icon={Eraser} onClick={() => setOpen({ dialog: 'erase' })}>
          Erase on request
        </Button>
      </div>
      <div class="card stack">
        <div class="columns">
          <TextField
            label="Search"
            placeholder="A name, an address or an ID"
            maxLength={200}
            value={query.search ?? ''}
            onChange={(search) => narrow({ search })}
          />
          <Select
            label="Show"
            value={query.standing}
            options={STANDINGS}
            onChange={(standing) => narrow({ standing })}
          />
        </div>
        <ul class="items roster">
          {found?.people.map((person) => (
            <Row
              key={person.id}
              person={person}
              show={() => setOpen({ dialog: 'person', id: person.id })}
              invite={() => invite(person)}
            />
          ))}
        </ul>
        {found?.people.length === 0 && (
          <p class="empty" role="status">
            {people === 0
              ? 'Nobody is here yet. Import a file, or add a person.'
              : 'Nobody matches.'}
          </p>
        )}
        <Pager
          trail={trail}
          next={found?.more ? found.people.at(-1)?.id : undefined}
          onChange={setTrail}
        />
      </div>
      {open?.dialog === 'add' && <AddDialog onClose={close} onAdded={invite} />}
      {open?.dialog === 'erase' && <EraseDialog onClose={close} />}
      {open?.dialog === 'sheet' && <InviteSheetDialog days={days} onClose={close} />}
      {open?.dialog === 'invites' && <OpenInvitesDialog onClose={close} />}
      {open?.dialog === 'merge' && <MergeDialog id={open.id} onClose={close} />}
      {open?.dialog === 'person' && (
        <PersonDialog
          id={open.id}
          invite={invite}
          merge={() => setOpen({ dialog: 'merge', id: open.id })}
          go={go}
          refresh={refresh}
          onClose={close}
        />
      )}
      {open?.dialog === 'invite' && (
        <InviteDialog title={`An invite for ${inline(open.name)}`} link={open.link} onClose={close}>
          Send them this link, or let them scan the code. They paste it into the app under{' '}
          <strong>Join a group</strong>. It works once, within {days}.
        </InviteDialog>
      )}
    </Page>
  );
}
