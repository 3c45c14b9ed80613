import { Monitor } from 'lucide';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { counted, inline, plain } from '../../../device/wording.js';
import { ConfirmButton } from '../../ui/action-button.js';
import { TextField } from '../../ui/fields.js';
import { Form } from '../../ui/form.js';
import { InviteDialog } from '../../ui/invite-dialog.js';
import { Item, Page, Section } from '../../ui/layout.js';
import { Loaded } from '../../ui/loaded.js';
import { dayAndTime } from '../../ui/time.js';
import { type Answer, call } from '../api.js';
import type { ScreenProps } from '../screen.js';
import { EventForm } from './event.js';

const CHECK_EVERY_MS = 5000;

function KioskList({ first }: { first: Answer<'kiosks'> }): JSX.Element {
  const [kiosks, setKiosks] = useState(first);
  const check = async (): Promise<void> => setKiosks(await call('kiosks', {}));
  useEffect(() => {
    // While the server is away, nothing says that a kiosk is running.
    const unknown = (): void => setKiosks((all) => all.map((one) => ({ ...one, running: false })));
    const timer = setInterval(() => check().catch(unknown), CHECK_EVERY_MS);
    return () => clearInterval(timer);
  }, []);
  if (kiosks.length === 0) return <p class="empty">No kiosk has joined yet.</p>;
  return (
    <ul class="items">
      {kiosks.map(({ id, name, seenAt, running }) => (
        <Item
          key={id}
          icon={Monitor}
          title={plain(name)}
          lead={`Last heard from ${dayAndTime(seenAt)}`}
        >
          <span class={running ? 'tag good' : 'tag warning'}>{running ? 'Running' : 'Silent'}</span>
          <ConfirmButton
            kind="danger"
            run={() => call('revokeDevice', { id }).then(check)}
            question={`Revoke ${inline(name)}?`}
            consequence="Nobody can sign in there any more. To use that computer again, give it a new invite."
            yes="Revoke the kiosk"
          >
            Revoke
          </ConfirmButton>
        </Item>
      ))}
    </ul>
  );
}

export function Kiosks({ summary: { people }, go }: ScreenProps): JSX.Element {
  const [name, setName] = useState('');
  const [made, setMade] = useState<{ name: string; link: string }>();
  const invite = async (): Promise<void> => {
    setMade({ name, link: await call('inviteKiosk', { name }) });
    setName('');
  };
  return (
    <Page title="Kiosks" lead="Screens at which visitors scan a badge and see who is near them.">
      <Section title="Your kiosks">
        <Loaded from={() => call('kiosks', {})}>{(first) => <KioskList first={first} />}</Loaded>
        <div class="one-field">
          <Form submit="Make an invite" run={invite}>
            <TextField
              label="Name of a new kiosk"
              placeholder="Such as Main hall"
              required
              maxLength={80}
              value={name}
              onChange={setName}
            />
          </Form>
        </div>
      </Section>
      <Section
        title="The event"
        lead="Shown on every kiosk within a minute, and printed on the badges."
      >
        <Loaded from={() => call('event', {})}>{(event) => <EventForm event={event} />}</Loaded>
      </Section>
      <Section
        title="When it is over"
        lead="Erases everyone, with all that is theirs, and revokes the kiosks. The settings and the log stay."
      >
        <div class="row end">
          <ConfirmButton
            kind="danger"
            run={() => call('endEvent', {}).then(() => go('overview'))}
            question={`Erase ${counted(people, 'person', 'people')}?`}
            consequence="Everyone in the group is deleted for good, and cannot be restored here. Backups that you have made still hold them, so delete those too."
            yes="Erase everyone"
          >
            End the event
          </ConfirmButton>
        </div>
      </Section>
      {made && (
        <InviteDialog
          title={`An invite for ${inline(made.name)}`}
          link={made.link}
          onClose={() => setMade(undefined)}
        >
          On the kiosk’s computer, paste this link into the app under <strong>Join a group</strong>.
          From then on the app starts as a kiosk.
        </InviteDialog>
      )}
    </Page>
  );
}
