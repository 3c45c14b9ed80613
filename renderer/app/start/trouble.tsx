import type { JSX } from 'preact';
import type { AppState, Member } from '../../../device/contracts/app.js';
import { inline } from '../../../device/wording.js';
import { ActionButton, ConfirmButton } from '../../ui/action-button.js';
import { Button } from '../../ui/button.js';
import { Sheet } from '../../ui/layout.js';
import { Notice } from '../../ui/notice.js';
import { asSentence } from '../../ui/use-task.js';
import { actions, onPhone } from '../api.js';
import { ForgetButton } from '../parts/forget.js';

type About = NonNullable<AppState['trouble']>['about'];

const TITLES: Record<About, string> = {
  profile: 'Your profile can’t be opened',
  server: 'Joining isn’t finished',
  setup: 'Social PaL can’t start',
};

const ADVICE: Record<About, string> = {
  profile: `Nothing has been changed.${onPhone ? '' : ' If your keyring is locked, unlock it and try again.'}`,
  server: 'Your invite was accepted, but the group’s server has not yet sent the rest.',
  setup: onPhone
    ? 'It needs to store data in this browser, which a private tab may not allow.'
    : 'Put this right, or ask whoever looks after this computer to, and try again.',
};

export function Trouble({ trouble }: { trouble: NonNullable<AppState['trouble']> }): JSX.Element {
  const { about, message } = trouble;
  const oldProfile = onPhone ? 'deleted' : 'kept, in a folder of its own';
  return (
    <Sheet title={TITLES[about]} lead={ADVICE[about]}>
      <Notice tone="error">{asSentence(message)}</Notice>
      <div class="row end">
        {about !== 'setup' && (
          <ConfirmButton
            question="Start again?"
            consequence={`The old profile is ${oldProfile}. You will need a new invite to rejoin your group.`}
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

export function Suspended({ member }: { member: Member }): JSX.Element {
  return (
    <Sheet
      title="Your membership is suspended"
      lead={`Whoever runs ${inline(member.group)} has suspended you, or you are no longer on its roster. You see nobody, and nobody sees you. Nothing is erased, and the app carries on by itself once you are let back in.`}
    >
      <ActionButton kind="primary" run={actions.sync}>
        Check again
      </ActionButton>
      <ForgetButton member={member}>Forget this group…</ForgetButton>
    </Sheet>
  );
}

/** The browser view, when the command behind it has ended, or a phone's tab without its device. */
export function CutOff(): JSX.Element {
  if (onPhone && !navigator.locks) {
    return (
      <Sheet
        title="This browser can’t run Social PaL"
        lead="Open the link in Safari, Chrome or Firefox, in a version from 2023 or later."
      />
    );
  }
  if (onPhone) {
    return (
      <Sheet title="Social PaL isn’t running in this tab" lead="It runs in one tab at a time.">
        <Button kind="primary" onClick={() => location.reload()}>
          Continue here
        </Button>
      </Sheet>
    );
  }
  return (
    <Sheet
      title="Social PaL has stopped"
      lead="Start it again in the terminal, and open the new link that it prints."
    />
  );
}
