import type { JSX } from 'preact';
import type { Member } from '../../device/contracts/app.js';
import { inline } from '../../device/wording.js';
import { ActionButton } from '../ui/action-button.js';
import { Notice } from '../ui/notice.js';
import { dayAndTime } from '../ui/time.js';
import { asSentence } from '../ui/use-task.js';
import { actions, onPhone, type ScreenProps } from './api.js';
import { RoomBanners } from './rooms/places.js';

function ServerBanner({ member }: { member: Member }): JSX.Element | null {
  const { hosting, standing, problem, expiresAt } = member;
  if (hosting?.status === 'restarting') {
    return <Notice tone="warning">Your group’s server stopped, and is starting again.</Notice>;
  }
  if (hosting?.status === 'failed') {
    return (
      <Notice tone="error">
        {asSentence(`your group’s server cannot start: ${hosting.reason}`)} The app keeps trying.
      </Notice>
    );
  }
  if (standing === 'expired' || (standing === 'fresh' && !problem)) return null;
  return (
    <Notice tone="warning" action={<ActionButton run={actions.sync}>Try again</ActionButton>}>
      {asSentence(problem ?? 'the group’s server can’t be reached')} You can still see people until{' '}
      {dayAndTime(expiresAt)}.
    </Notice>
  );
}

/** What holds for the whole app at the moment, above whichever screen is open. */
export function Banners({ state, member }: ScreenProps): JSX.Element {
  return (
    <>
      {member.demo && (
        <Notice action={<ActionButton run={actions.reopen}>Leave the demo</ActionButton>}>
          This is a demo: this computer plays everyone here.
        </Notice>
      )}
      {state.invitedTo && (
        <Notice action={<ActionButton run={actions.declineInvite}>Dismiss</ActionButton>}>
          You followed an invite, but you are already in {inline(member.group)}.
          {!onPhone &&
            ` To use it, first leave ${member.demo ? 'the demo' : 'this group under Privacy'}.`}
        </Notice>
      )}
      <ServerBanner member={member} />
      <Notice tone="warning">{member.clock && asSentence(member.clock)}</Notice>
      <RoomBanners rooms={member.rooms} />
    </>
  );
}
