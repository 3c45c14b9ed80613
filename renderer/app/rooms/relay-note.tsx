import type { JSX } from 'preact';
import type { Room, RoomsView } from '../../../device/contracts/app.js';
import { asSentence } from '../../ui/use-task.js';

/** What going through the group's relay tells it. Shown wherever the user agrees to that. */
export function RelayNote({ relay }: Pick<RoomsView, 'relay'>): JSX.Element | null {
  if (!relay) return null;
  return (
    <small>
      {relay.inServer
        ? 'You meet through a relay inside your group’s server. Whoever runs that can see which internet addresses meet, and could work out whose they are.'
        : `You meet through the relay at ${relay.host}, which sees which internet addresses meet.`}{' '}
      It can’t read names, results or messages.
    </small>
  );
}

/** Why nobody can be met in a room at the moment, if that is so. */
export function hindranceOf({ state, problem }: Room): string | null {
  if (state === 'paused') return 'You are paused, so nobody can meet you.';
  if (state === 'failed')
    return `${asSentence(problem ?? 'the relay is out of reach')} Still trying.`;
  return problem && asSentence(problem);
}
