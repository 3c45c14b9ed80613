import type { JSX } from 'preact';
import type { AppState, Member } from '../../../device/contracts/app.js';
import { inline } from '../../../device/wording.js';
import { ActionButton, ConfirmButton } from '../../ui/action-button.js';
import { Sheet } from '../../ui/layout.js';
import { Notice } from '../../ui/notice.js';
import { asSentence } from '../../ui/use-task.js';
import { actions } from '../api.js';

export function Trouble({ trouble }: { trouble: NonNullable<AppState['trouble']> }): JSX.Element {
  const profile = trouble.about === 'profile';
  return (
    <Sheet
      title={profile ? 'Your profile can’t be opened' : 'Social PaL can’t start'}
      lead={
        profile
          ? 'Nothing has been changed. If your keyring is locked, unlock it and try again.'
          : 'Put this right, or ask whoever looks after this computer to, and try again.'
      }
    >
      <Notice tone="error">{asSentence(trouble.message)}</Notice>
      <div class="row end">
        {profile && (
          <ConfirmButton
            question="Start again?"
            consequence="The old profile is kept, in a folder of its own. You will need a new invite to rejoin your group."
            yes="Start again"
            run={actions.startAgain}
          >
            Start again…
          </ConfirmButton>
        )}
        <ActionButton kind="primary" run={actions.reopen}>
          Try again
        </ActionButton>
      </div>
    </Sheet>
  );
}

export function Removed({ member }: { member: Member }): JSX.Element {
  return (
    <Sheet
      title="This device is no longer in the group"
      lead={`It was removed from ${inline(member.group)}, so nobody there can see it. If that is a mistake, ask whoever runs the group for a new invite.`}
    >
      <ActionButton kind="primary" run={actions.startAgain}>
        Start again
      </ActionButton>
    </Sheet>
  );
}

/** The browser view, when the command behind it has ended. */
export function CutOff(): JSX.Element {
  return (
    <Sheet
      title="Social PaL has stopped"
      lead="Start it again in the terminal, and open the new link that it prints."
    />
  );
}
