import { Hand, SendHorizontal } from 'lucide';
import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { LIMITS, type Peer } from '../../../device/contracts/app.js';
import { plain } from '../../../device/wording.js';
import { Button } from '../../ui/button.js';
import { Icon } from '../../ui/icon.js';
import { Notice } from '../../ui/notice.js';
import { clockTime } from '../../ui/time.js';
import { useTask } from '../../ui/use-task.js';
import { actions } from '../api.js';

/** Calls `read` once the user is looking at the window, which may be now. */
function whenFocused(read: () => void): () => void {
  if (document.hasFocus()) read();
  window.addEventListener('focus', read);
  return () => window.removeEventListener('focus', read);
}

export function Conversation({ peer }: { peer: Peer }): JSX.Element {
  const log = useRef<HTMLDivElement>(null);
  useEffect(() => {
    log.current?.lastElementChild?.scrollIntoView({ block: 'nearest' });
  }, [peer.messages.length, peer.messages.at(-1)?.at]);
  useEffect(() => {
    if (peer.unread === 0) return;
    // It fails only if they have just left, and then there is nothing to mark.
    return whenFocused(() => actions.markRead({ peer: peer.id }).catch(() => {}));
  }, [peer.unread]);

  return (
    <div class="conversation" ref={log} role="log" aria-label="Messages">
      {peer.messages.map(({ from, text, at }, index) =>
        text === null ? (
          <small key={index} class="wave">
            <Icon of={Hand} /> {from === 'me' ? 'You waved' : 'They waved'} at {clockTime(at)}
          </small>
        ) : (
          <p key={index} class={from === 'me' ? 'bubble mine' : 'bubble'} title={clockTime(at)}>
            <span class="sr-only">{from === 'me' ? 'You: ' : 'They: '}</span>
            <bdi>{plain(text)}</bdi>
          </p>
        ),
      )}
    </div>
  );
}

export function Composer({ peer }: { peer: Peer }): JSX.Element {
  const [text, setText] = useState('');
  const task = useTask();
  const send = async (event: Event): Promise<void> => {
    event.preventDefault();
    if (!text.trim()) return;
    const sent = await task.run(() => actions.say({ peer: peer.id, text }));
    // What was typed while it was on its way stays.
    if (sent) setText((now) => (now.startsWith(text) ? now.slice(text.length) : now));
  };
  return (
    <form class="composer stack" onSubmit={send}>
      <Notice tone="error">{task.error}</Notice>
      <div class="row">
        <input
          aria-label="Message"
          placeholder="Write a short message"
          dir="auto"
          maxLength={LIMITS.message}
          value={text}
          onInput={(event) => setText(event.currentTarget.value)}
        />
        <Button type="submit" kind="primary" icon={SendHorizontal} title="Send" />
      </div>
    </form>
  );
}
