import { ChevronRight, type IconNode, Link, Play, Server } from 'lucide';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { AppState } from '../../../device/contracts/app.js';
import { Button } from '../../ui/button.js';
import { Icon } from '../../ui/icon.js';
import { Sheet } from '../../ui/layout.js';
import { Notice } from '../../ui/notice.js';
import { useTask } from '../../ui/use-task.js';
import { actions } from '../api.js';
import { Host } from './host.js';
import { FollowedInvite, FollowedSignIn, Join } from './join.js';

interface WayProps {
  icon: IconNode;
  title: string;
  hint: string;
  busy?: boolean;
  onClick(): void;
}

function Way({ icon, title, hint, busy, onClick }: WayProps): JSX.Element {
  return (
    <button type="button" class="way" aria-busy={busy} onClick={onClick}>
      <span class="badge">
        <Icon of={icon} />
      </span>
      <span class="grow">
        <strong>{title}</strong>
        <small>{hint}</small>
      </span>
      {busy ? <span class="spinner" /> : <Icon of={ChevronRight} />}
    </button>
  );
}

/** The first run: join, host or try. */
export function Welcome({ state }: { state: AppState }): JSX.Element {
  const [way, setWay] = useState<'join' | 'host' | null>(null);
  const demo = useTask();
  const back = <Button onClick={() => setWay(null)}>Back</Button>;

  if (state.invitedTo) return <FollowedInvite server={state.invitedTo} />;
  if (state.server?.followed) return <FollowedSignIn state={state} />;
  if (state.kioskOnly) return <Join state={state} back={null} />;
  if (way === 'join') return <Join state={state} back={back} />;
  if (way === 'host') return <Host back={back} />;
  return (
    <Sheet
      title="Welcome to Social PaL"
      lead="See who around you is a colleague of a colleague. Nobody shows their contacts, and no server learns who you meet."
    >
      <Way
        icon={Link}
        title="Join a group"
        hint="With an invite, or your work account"
        onClick={() => setWay('join')}
      />
      <Way
        icon={Server}
        title="Host a group"
        hint="Run it on this computer and invite people"
        onClick={() => setWay('host')}
      />
      <Way
        icon={Play}
        title="Try the demo"
        hint={demo.busy ? 'Setting up a sample office…' : 'Look around a sample office first'}
        busy={demo.busy}
        onClick={() => demo.run(actions.startDemo)}
      />
      <Notice tone="error">{demo.error}</Notice>
    </Sheet>
  );
}
