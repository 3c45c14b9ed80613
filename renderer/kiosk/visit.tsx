import { Check, Radar, Timer, Users } from 'lucide';
import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import type { KioskState, VisitState } from '../../device/contracts/kiosk.js';
import { inline } from '../../device/wording.js';
import { Button } from '../ui/button.js';
import { Icon } from '../ui/icon.js';
import { clockTime } from '../ui/time.js';
import { actions } from './api.js';
import { onUse, useSecondsUntil } from './idle.js';
import { Nearby } from './nearby.js';
import { Notices } from './notices.js';
import { SignIn } from './sign-in.js';
import { StayButton } from './stay.js';
import { TwoOfUs } from './two-of-us.js';

const WARNING_SECONDS = 10;
const TOUCH_EVERY_MS = 300;

function Countdown(props: { clearsAt: number; idleSeconds: number }): JSX.Element {
  const seconds = useSecondsUntil(props.clearsAt);
  const soon = seconds <= Math.min(WARNING_SECONDS, props.idleSeconds / 2);
  return (
    <p class={soon ? 'countdown soon' : 'countdown'} role="timer">
      <Icon of={Timer} /> {soon && 'Still there? Touch the screen. '}Clears in {seconds} s
    </p>
  );
}

function Content({ state, visit }: { state: KioskState; visit: VisitState }): JSX.Element {
  const { pairing } = visit;
  if (!pairing) return <Nearby visit={visit} maxLength={state.maxLength} />;
  if (!pairing.other) return <SignIn state={state} title="Now scan the other badge" />;
  return <TwoOfUs me={visit.name} other={pairing.other} tie={pairing.tie} />;
}

export function Visit({ state, visit }: { state: KioskState; visit: VisitState }): JSX.Element {
  useEffect(() => {
    let toldAt = 0;
    return onUse(() => {
      if (performance.now() - toldAt < TOUCH_EVERY_MS) return;
      toldAt = performance.now();
      void actions.touch();
    });
  }, []);
  const { findableUntil } = visit;
  return (
    <main class="visit">
      <header>
        <div class="grow">
          <h1>Hello, {inline(visit.name)}</h1>
          <p>
            {findableUntil === null
              ? `While you are here, direct ties see your name and others see “${visit.alias}”.`
              : `You are findable by name until ${clockTime(findableUntil)}.`}
          </p>
        </div>
        <Countdown clearsAt={visit.clearsAt} idleSeconds={state.idleSeconds} />
      </header>
      <Notices state={state} />
      <Content state={state} visit={visit} />
      <footer class="row choices">
        {visit.pairing ? (
          <Button icon={Radar} onClick={() => actions.endPairing()}>
            Who is near me
          </Button>
        ) : (
          <Button icon={Users} onClick={() => actions.startPairing()}>
            The two of us
          </Button>
        )}
        <StayButton kiosk={state.name} findable={findableUntil !== null} />
        <Button kind="primary" icon={Check} onClick={() => actions.done()}>
          Done
        </Button>
      </footer>
    </main>
  );
}
