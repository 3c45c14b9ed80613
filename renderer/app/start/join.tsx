import { LogIn } from 'lucide';
import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { AppState } from '../../../device/contracts/app.js';
import { inline } from '../../../device/wording.js';
import { ActionButton } from '../../ui/action-button.js';
import { Button } from '../../ui/button.js';
import { TextField } from '../../ui/fields.js';
import { Form } from '../../ui/form.js';
import { Sheet } from '../../ui/layout.js';
import { Loaded } from '../../ui/loaded.js';
import { Notice } from '../../ui/notice.js';
import { actions } from '../api.js';
import { SignInWait } from '../parts/sign-in-wait.js';

function Providers({ server }: { server: string }): JSX.Element {
  return (
    <Loaded from={() => actions.providersAt({ server })}>
      {({ group, providers }) => (
        <>
          {providers.length === 0 && <Notice>{inline(group)} can be joined by invite only.</Notice>}
          {providers.map(({ id, label }) => (
            <ActionButton
              key={id}
              icon={LogIn}
              run={() => actions.signIn({ server, provider: id })}
            >
              Sign in to {inline(group)} with {inline(label)}
            </ActionButton>
          ))}
        </>
      )}
    </Loaded>
  );
}

/** One field takes an invite, or the address of a group that people sign in to. */
export function Join({ state, back }: { state: AppState; back: ComponentChildren }): JSX.Element {
  const [text, setText] = useState('');
  const [server, setServer] = useState(state.kioskOnly ? undefined : state.server?.link);
  const join = async (): Promise<void> => {
    const typed = text.trim();
    const isAddress =
      /^(https?:\/\/[^\s?#]+|socialpal:\/\/login\S+|[\w-]+(\.[\w-]+)+(:\d+)?\/?)$/i.test(typed);
    if (isAddress) setServer(typed.includes('://') ? typed : `https://${typed}`);
    else await actions.join({ invite: typed });
  };
  return (
    <Sheet
      title={state.kioskOnly ? 'Set up this kiosk' : 'Join a group'}
      lead="Paste the invite that you were sent."
    >
      <Form submit="Join" run={join} beside={back}>
        <TextField
          label="Invite link"
          hint={
            !state.kioskOnly &&
            'If your group has you sign in, enter its sign-in link or web address instead.'
          }
          placeholder="https://… or socialpal://…"
          required
          value={text}
          onChange={setText}
        />
      </Form>
      {server && <Providers key={server} server={server} />}
      <SignInWait state={state} />
    </Sheet>
  );
}

export function FollowedSignIn({ state }: { state: AppState }): JSX.Element {
  const { link, host } = state.server!;
  return (
    <Sheet
      title="Sign in to this group?"
      lead={`You followed a link to the group at ${inline(host)}. Sign in only if you trust whoever sent it.`}
    >
      <Providers key={link} server={link} />
      <Button kind="quiet" onClick={() => actions.declineInvite()}>
        Not now
      </Button>
      <SignInWait state={state} />
    </Sheet>
  );
}

/** Any web page can open an invite link, so following one joins nothing until the user agrees. */
export function FollowedInvite({ server }: { server: string }): JSX.Element {
  return (
    <Sheet
      title="Join this group?"
      lead={
        <>
          You followed an invite to the group at <strong>{inline(server)}</strong>. Join it only if
          you trust whoever sent the link.
        </>
      }
    >
      <Form
        submit="Join"
        run={() => actions.join({})}
        beside={<Button onClick={() => actions.declineInvite()}>Not now</Button>}
      />
    </Sheet>
  );
}
