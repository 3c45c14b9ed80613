import type { JSX } from 'preact';
import type { AppState } from '../../../device/contracts/app.js';
import { CopyButton } from '../../ui/action-button.js';
import { Button } from '../../ui/button.js';
import { Dialog } from '../../ui/dialog.js';
import { actions } from '../api.js';

/** Shown for as long as a sign-in is waiting in the browser. */
export function SignInWait({ state }: { state: AppState }): JSX.Element | null {
  if (!state.signInAt) return null;
  const cancel = (): void => void actions.cancelSignIn();
  const inBrowser = state.shell === 'browser';
  return (
    <Dialog title="Carry on in your browser" onClose={cancel}>
      <p>
        {inBrowser
          ? 'Sign in on the page behind this button, then come back to this tab.'
          : 'Sign in on the page that has just opened. If none did, copy the link into a browser on this computer.'}
      </p>
      <div class="row end">
        <Button onClick={cancel}>Cancel</Button>
        {inBrowser ? (
          <a class="button primary" href={state.signInAt} target="_blank" rel="noreferrer">
            Open the sign-in page
          </a>
        ) : (
          <CopyButton text={state.signInAt}>Copy the link</CopyButton>
        )}
      </div>
    </Dialog>
  );
}
