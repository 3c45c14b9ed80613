import { Download, Eraser, UserRoundPlus } from 'lucide';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { counted, inline, plain } from '../../../device/wording.js';
import type { RosterEntry, RosterQuery } from '../../../server/console/roster.js';
import { ActionButton, ConfirmButton } from '../../ui/action-button.js';
import { Avatar } from '../../ui/avatar.js';
import { Button } from '../../ui/button.js';
import { attempt } from '../../ui/failures.js';
import { Select, TextField } from '../../ui/fields.js';
import { InviteDialog } from '../../ui/invite-dialog.js';
import { Page } from '../../ui/layout.js';
import { type Answer, call, inviteSheet, save } from '../api.js';
import { Pager } from '../pager.js';
import type { ScreenProps } from '../screen.js';
import { AddDialog, EraseDialog } from './by-id.js';
import { PersonDialog } from './person.js';

const TYPING_MS = 250;
const STANDINGS: { value: RosterQuery['standing']; label: string }[] = [
  { value: 'everyone', label: 'Everyone' },
  { value: 'joined', label: 'Those who have joined' },
  { value: 'not-joined', label: 'Those who have not' },
];

type Open =
  | { dialog: 'add' | 'erase' }
  | { dialog: 'person'; id: string }
  | { dialog: 'invite'; name: string; link: string };

function Row(props: { person: RosterEntry; show(): void; invite(): Promise<void> }): JSX.Element {
  const { id, name, joinedAt } = props.person;
  return (
    <li>
      <button type="button" class="opener grow" onClick={props.show}>
        <Avatar name={name ?? id} length={joinedAt === null ? null : 1} />
        <span class="grow">
          <bdi class="one-line">{plain(name ?? id)}</bdi>
          {name && <small class="one-line">{plain(id)}</small>}
        </span>
      </button>
      {joinedAt === null ? (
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
  const inviteAll = async (): Promise<void> =>
    save(await inviteSheet({ standing: 'not-joined' }), 'invites.csv');
  const { people, members, settings } = summary;
  const days = counted(settings.inviteDays, 'day');

  return (
    <Page
      title="People"
      lead={`${counted(people, 'person', 'people')}, ${members.toLocaleString('en')} joined.`}
    >
      <div class="row wrap">
        <ConfirmButton
          kind="primary"
          icon={Download}
          disabled={people === members}
          run={inviteAll}
          question={`Invite ${counted(people - members, 'person', 'people')}?`}
          consequence={`You get a CSV file for a mail merge, with an invite for everyone who has not joined. Whoever has a link can join as that person for ${days}, so delete the file once the mail is sent.`}
          yes="Download the invites"
        >
          Invite everyone
        </ConfirmButton>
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
            placeholder="A name or an ID"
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
      {open?.dialog === 'person' && (
        <PersonDialog id={open.id} invite={invite} go={go} onClose={close} />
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
