import { LogIn } from 'lucide';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { AppState } from '../../../device/contracts/app.js';
import { inline } from '../../../device/wording.js';
import { ActionButton } from '../../ui/action-button.js';
import { TextField } from '../../ui/fields.js';
import { Form } from '../../ui/form.js';
import { Sheet } from '../../ui/layout.js';
import { Loaded } from '../../ui/loaded.js';
import { Notice } from '../../ui/notice.js';
import { actions } from '../api.js';
import { LinkForm, ScanButton } from '../rooms/link-reader.js';

const PITCH =
  'See who around you is a colleague of a colleague. Nobody shows their contacts, and there is nothing to install.';

function MailMe(): JSX.Element {
  const [email, setEmail] = useState('');
  const [asked, setAsked] = useState<string>();
  const ask = (): Promise<void> => actions.mailLink({ email }).then(() => setAsked(email));
  return (
    <Form submit="Email me a link" run={ask}>
      <TextField label="Your email address" ownEmail required value={email} onChange={setEmail} />
      <Notice tone="good">
        {asked === email &&
          'If the group knows that address, a link is on its way. Open it on this phone.'}
      </Notice>
    </Form>
  );
}

function WaysIn(): JSX.Element {
  const signIn = async (provider: string): Promise<void> =>
    location.assign(await actions.beginSignIn({ provider }));
  return (
    <Loaded from={actions.waysIn}>
      {({ group, providers, mail }) => (
        <>
          {providers.map(({ id, label }) => (
            <ActionButton key={id} kind="primary" icon={LogIn} run={() => signIn(id)}>
              Continue with {inline(label)}
            </ActionButton>
          ))}
          {mail && <MailMe />}
          {providers.length === 0 && !mail && (
            <Notice>
              {inline(group)} is joined by invite. Open yours on this phone, or choose “Add my
              phone” under Privacy in the desktop app.
            </Notice>
          )}
        </>
      )}
    </Loaded>
  );
}

function Invited({ server }: { server: string }): JSX.Element {
  const toDesktop = async (): Promise<void> => location.assign(await actions.desktopInvite());
  return (
    <Sheet title="You are invited" lead={PITCH}>
      <p class="muted">
        This invite is to the group at <strong>{inline(server)}</strong>. It works once: here, or in
        the desktop app if you have that.
      </p>
      <Form submit="Join in this browser" run={() => actions.join({})} />
      <ActionButton run={toDesktop}>Open in the desktop app</ActionButton>
      <ActionButton kind="quiet" run={actions.declineInvite}>
        Get in another way
      </ActionButton>
    </Sheet>
  );
}

/** A browser's first screen. Its group is the one whose server sent the page. */
export function PhoneWelcome({ state: { invitedTo, calledTo } }: { state: AppState }): JSX.Element {
  if (invitedTo) return <Invited server={invitedTo} />;
  const aim =
    calledTo?.kind === 'place'
      ? `see who is at ${inline(calledTo.name)}`
      : 'see how you are linked';
  return (
    <Sheet
      title="Welcome to Social PaL"
      lead={calledTo ? `To ${aim}, first join the group.` : PITCH}
    >
      <WaysIn />
      <details>
        <summary>I have an invite</summary>
        <div class="stack">
          <ScanButton take={(link) => actions.follow({ link })}>Scan an invite</ScanButton>
          <LinkForm
            label="Or paste its link"
            submit="Join"
            take={(invite) => actions.join({ invite })}
          />
        </div>
      </details>
    </Sheet>
  );
}
