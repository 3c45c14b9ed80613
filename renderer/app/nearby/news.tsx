import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Peer } from '../../../device/contracts/app.js';
import { inline, nameOf } from '../../../device/wording.js';
import { Button } from '../../ui/button.js';
import { Notice } from '../../ui/notice.js';

const SHOWN_MS = 8000;

interface NewsProps {
  peers: Peer[];
  /** The peer whose panel is on screen. */
  reading: string | null;
  open(peer: string): void;
}

/** The newest unread wave or message, for a few seconds. */
export function News({ peers, reading, open }: NewsProps): JSX.Element | null {
  const [newest] = peers
    .filter((peer) => peer.unread > 0 && peer.id !== reading)
    .flatMap((peer) => peer.messages.slice(-1).map((message) => ({ peer, ...message })))
    .sort((a, b) => b.at - a.at);
  const [seenUntil, setSeenUntil] = useState(Date.now);
  useEffect(() => {
    if (!newest) return;
    const timer = setTimeout(() => setSeenUntil((at) => Math.max(at, newest.at)), SHOWN_MS);
    return () => clearTimeout(timer);
  }, [newest?.at]);

  if (!newest || newest.at <= seenUntil) return null;
  return (
    <Notice action={<Button onClick={() => open(newest.peer.id)}>Open</Button>}>
      <span class="sentence">
        {inline(nameOf(newest.peer))} {newest.text === null ? 'waved at you' : 'wrote to you'}
      </span>
    </Notice>
  );
}
