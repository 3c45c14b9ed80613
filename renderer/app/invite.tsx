import { ExternalLink } from 'lucide';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { LIMITS } from '../../device/contracts/app.js';
import { inline } from '../../device/wording.js';
import { ActionButton } from '../ui/action-button.js';
import { Switch, TextField } from '../ui/fields.js';
import { Form } from '../ui/form.js';
import { InviteDialog } from '../ui/invite-dialog.js';
import { Page, Section } from '../ui/layout.js';
import { actions, type ScreenProps } from './api.js';

async function openConsole(): Promise<void> {
  const url = await actions.openConsole();
  if (url) window.open(url, '_blank', 'noreferrer');
}

/** The host's screen. */
export function Invite({ member }: ScreenProps): JSX.Element {
  const [name, setName] = useState('');
  const [email, setEmail] = useState('');
  const [tied, setTied] = useState(true);
  const [made, setMade] = useState<{ name: string; link: string } | null>(null);
  const invite = async (): Promise<void> => {
    setMade({ name, link: await actions.invite({ name, email, tied }) });
    setName('');
    setEmail('');
  };
  return (
    <Page title="Invite people" lead={`${inline(member.group)} runs on this computer.`}>
      <Section title="One person" lead="Each invite is for one person and works once.">
        <Form submit="Make an invite" run={invite}>
          <div class="columns">
            <TextField
              label="Their name"
              required
              maxLength={LIMITS.name}
              value={name}
              onChange={setName}
            />
            <TextField label="Their e-mail address (optional)" value={email} onChange={setEmail} />
          </div>
          <Switch
            label="We know each other"
            hint="Makes them one of your direct ties."
            checked={tied}
            onChange={setTied}
          />
        </Form>
      </Section>
      <Section
        title="A whole office or event"
        lead="In the console you can import an org chart or attendee list, invite everyone at once, set up sign-in and kiosks, and remove people."
      >
        <div class="row">
          <ActionButton icon={ExternalLink} run={openConsole}>
            Open the console
          </ActionButton>
        </div>
      </Section>
      {made && (
        <InviteDialog
          title={`An invite for ${inline(made.name)}`}
          link={made.link}
          onClose={() => setMade(null)}
        >
          Send them this link, or let them scan the code. They paste it under{' '}
          <strong>Join a group</strong>, on the same network as you.
        </InviteDialog>
      )}
    </Page>
  );
}
