import { Hourglass, type IconNode, MapPin, Pause, Radar, WifiOff } from 'lucide';
import type { JSX } from 'preact';
import type { Member } from '../../../device/contracts/app.js';
import { ActionButton } from '../../ui/action-button.js';
import { Button } from '../../ui/button.js';
import { Icon } from '../../ui/icon.js';
import { asSentence } from '../../ui/use-task.js';
import { actions, onPhone, type ScreenProps } from '../api.js';
import { ForgetButton } from '../parts/forget.js';
import { ScanButton } from '../rooms/link-reader.js';
import { takeRoomLink } from '../rooms/places.js';
import { RelayNote } from '../rooms/relay-note.js';

type Reason = 'paused' | 'expired' | 'offline' | 'nowhere' | 'shut-out' | 'nobody';

const WORDS: Record<Reason, [IconNode, string, string]> = {
  paused: [Pause, 'You are paused', 'Nobody can see you, and you see nobody, until you resume.'],
  expired: [
    Hourglass,
    'Your pass has run out',
    'The app renews it from the group’s server, which it has not reached for a while. Get on a network from which that server can be reached.',
  ],
  offline: [
    WifiOff,
    'No network',
    onPhone
      ? 'People appear again by themselves once your phone is back online.'
      : 'Join the same Wi-Fi or wired network as the people around you. They will appear by themselves.',
  ],
  nowhere: [
    MapPin,
    'Scan a code to begin',
    'A place’s code shows you everyone who is there. A person’s code shows how you two are linked.',
  ],
  'shut-out': [MapPin, 'Waiting to get in', 'People appear as soon as you are in the place.'],
  nobody: [
    Radar,
    'Nobody here yet',
    `People from your group appear here as soon as they have the app open ${onPhone ? 'in this place' : 'on this network'}.`,
  ],
};

/** Why there is no list to show, if there is none. */
export function absenceOf(member: Member): Reason | null {
  if (member.paused) return 'paused';
  if (member.standing === 'expired') return 'expired';
  if (member.peers.length > 0) return null;
  if (!member.online) return 'offline';
  if (!onPhone) return 'nobody';
  const { place } = member.rooms;
  if (!place) return 'nowhere';
  return place.state === 'connected' ? 'nobody' : 'shut-out';
}

/** In the place of the list: what is happening, and what to do. */
export function Absence(props: Omit<ScreenProps, 'state'> & { absence: Reason }): JSX.Element {
  const { absence, member, go } = props;
  const [icon, title, text] = WORDS[absence];
  return (
    <div class="absence stack">
      <span class="badge">
        <Icon of={icon} />
      </span>
      <h2>{title}</h2>
      <p class="muted">
        {absence === 'expired' && member.problem ? asSentence(member.problem) : text}
      </p>
      {absence === 'nobody' && member.hosting && (
        <Button kind="primary" onClick={() => go('invite')}>
          Invite someone
        </Button>
      )}
      {absence === 'expired' && (
        <>
          <ActionButton kind="primary" run={actions.sync}>
            Try again
          </ActionButton>
          <ForgetButton member={member}>Forget this group…</ForgetButton>
        </>
      )}
      {absence === 'nowhere' && (
        <>
          <ScanButton kind="primary" take={takeRoomLink(props)}>
            Scan a code
          </ScanButton>
          <Button onClick={() => go('code')}>Show mine</Button>
          <RelayNote relay={member.rooms.relay} />
        </>
      )}
      {absence === 'paused' ? (
        <ActionButton kind="primary" run={() => actions.setPaused({ paused: false })}>
          Resume
        </ActionButton>
      ) : (
        !onPhone && <Button onClick={() => go('help')}>Why can’t I see anyone?</Button>
      )}
    </div>
  );
}
