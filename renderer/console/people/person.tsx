import { IdCard, Laptop, Mail, Merge, Pause } from 'lucide';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { counted, inline, plain } from '../../../device/wording.js';
import type { PersonDetails, RosterEntry } from '../../../server/console/roster.js';
import { ActionButton, ConfirmButton } from '../../ui/action-button.js';
import { Button } from '../../ui/button.js';
import { Dialog } from '../../ui/dialog.js';
import { Item } from '../../ui/layout.js';
import { Loaded } from '../../ui/loaded.js';
import { Notice } from '../../ui/notice.js';
import { dayAndTime } from '../../ui/time.js';
import { useTask } from '../../ui/use-task.js';
import { call } from '../api.js';
import type { ScreenProps } from '../screen.js';

const SHOWN_TIES = 100;

interface PersonProps extends Pick<ScreenProps, 'go' | 'refresh'> {
  id: string;
  invite(person: RosterEntry): Promise<void>;
  merge(): void;
  onClose(): void;
}

function standingOf({ joinedAt, invitedUntil }: PersonDetails): string {
  if (joinedAt !== null) return `Joined ${dayAndTime(joinedAt)}`;
  return invitedUntil
    ? `Not yet. Has an invite until ${dayAndTime(invitedUntil)}`
    : 'Not yet, and has no invite';
}

function Facts({ person }: { person: PersonDetails }): JSX.Element {
  const { id, address, company } = person;
  const facts = { ID: id, Address: address, Company: company, Member: standingOf(person) };
  return (
    <dl class="facts">
      {Object.entries(facts).map(
        ([term, value]) =>
          value && (
            <div key={term}>
              <dt>{term}</dt>
              <dd>{plain(value)}</dd>
            </div>
          ),
      )}
    </dl>
  );
}

function Ties({ ties }: Pick<PersonDetails, 'ties'>): JSX.Element {
  if (ties.length === 0) return <p class="muted">No ties yet.</p>;
  return (
    <details>
      <summary>{counted(ties.length, 'tie')}</summary>
      <dl class="facts wide">
        {ties.slice(0, SHOWN_TIES).map(({ id, name, sources }) => (
          <div key={id}>
            <dt class="one-line">{plain(name)}</dt>
            <dd class="one-line">{sources.map((source) => inline(source.name)).join(' · ')}</dd>
          </div>
        ))}
      </dl>
      {ties.length > SHOWN_TIES && <small>And {counted(ties.length - SHOWN_TIES, 'other')}.</small>}
    </details>
  );
}

export function PersonDialog({
  id,
  invite,
  merge,
  go,
  refresh,
  onClose,
}: PersonProps): JSX.Element {
  const [name, setName] = useState(id);
  const inviting = useTask();
  const load = async (): Promise<PersonDetails> => {
    const person = await call('person', { id });
    setName(person.name ?? id);
    return person;
  };
  return (
    <Dialog title={plain(name)} onClose={onClose}>
      <Loaded from={load}>
        {(person, thenReload) => (
          <>
            <Notice
              tone="warning"
              action={
                <ActionButton run={thenReload(() => call('readmit', { id }).then(refresh))}>
                  Readmit
                </ActionButton>
              }
            >
              {person.suspension &&
                `Suspended since ${dayAndTime(person.suspension.since)}, by ${inline(person.suspension.source ?? 'an operator')}. Their ties, devices and badge wait for them.`}
            </Notice>
            <Facts person={person} />
            <ul class="items">
              {person.devices.map((device) => (
                <Item
                  key={device.id}
                  icon={Laptop}
                  title={plain(device.name)}
                  lead={`Last heard from ${dayAndTime(device.seenAt)}`}
                >
                  <ConfirmButton
                    kind="danger"
                    run={thenReload(() => call('revokeDevice', { id: device.id }))}
                    question={`Revoke ${inline(device.name)}?`}
                    consequence="It gets nothing more from the server, and other devices refuse its name from their next sync. It can still measure lengths for up to two epochs."
                    yes="Revoke the device"
                  >
                    Revoke
                  </ConfirmButton>
                </Item>
              ))}
            </ul>
            {!person.suspended && <Ties ties={person.ties} />}
            <div class="row wrap">
              {!person.suspended && (
                <>
                  <Button
                    icon={Mail}
                    busy={inviting.busy}
                    onClick={() => inviting.run(() => invite(person))}
                  >
                    {person.devices.length > 0 ? 'Invite another device' : 'Make an invite'}
                  </Button>
                  <Button icon={IdCard} onClick={() => go('badges', id)}>
                    Their badge
                  </Button>
                  <ConfirmButton
                    icon={Pause}
                    run={thenReload(() => call('suspend', { id }).then(refresh))}
                    question={`Suspend ${inline(name)}?`}
                    consequence="Their devices, badge, invites and sign-in stop, and their ties no longer count. Nothing is deleted, and readmitting them brings it all back."
                    yes="Suspend them"
                  >
                    Suspend
                  </ConfirmButton>
                </>
              )}
              <Button icon={Merge} onClick={merge}>
                Merge
              </Button>
            </div>
            <Notice tone="error">{inviting.error}</Notice>
          </>
        )}
      </Loaded>
      <div class="row footer">
        <ConfirmButton
          kind="danger"
          run={() => call('removePerson', { id }).then(onClose)}
          question={`Remove ${inline(name)}?`}
          consequence="Their ties and devices go with them. Importing a file that still lists them brings them back. They cannot sign in again by themselves."
          yes="Remove them"
        >
          Remove
        </ConfirmButton>
        <ConfirmButton
          kind="danger"
          run={() => call('erase', { id }).then(onClose)}
          question={`Erase ${inline(name)}?`}
          consequence="Their name, ties and devices are deleted for good, and later imports skip them."
          yes="Erase them"
        >
          Erase
        </ConfirmButton>
        <span class="grow" />
        <Button onClick={onClose}>Close</Button>
      </div>
    </Dialog>
  );
}
