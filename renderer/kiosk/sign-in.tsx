import { ArrowLeft, Camera as CameraIcon, Keyboard, ScanQrCode, Smartphone } from 'lucide';
import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { KioskState } from '../../device/contracts/kiosk.js';
import { inline } from '../../device/wording.js';
import { Button } from '../ui/button.js';
import { Icon } from '../ui/icon.js';
import { QrCode } from '../ui/qr-code.js';
import { actions } from './api.js';
import { Camera, useHasCamera } from './camera.js';
import { useCloseWhenIdle } from './idle.js';
import { Keypad } from './keypad.js';
import { CODE_LENGTH, symbolsOf, useTyped } from './typing.js';

const KEYS = ['1234567890', 'QWERTYUIOP', 'ASDFGHJKL', 'ZXCVBNM'];
/** However short a visit's idle time, there must be time to find a badge. */
const LEAST_IDLE_SECONDS = 20;

interface WayProps {
  title: string;
  idleSeconds: number;
  onBack(): void;
  action?: ComponentChildren;
  children: ComponentChildren;
}

/** One way of signing in. It goes, with anything typed, when whoever chose it has walked off. */
function Way({ title, idleSeconds, onBack, action, children }: WayProps): JSX.Element {
  useCloseWhenIdle(Math.max(idleSeconds, LEAST_IDLE_SECONDS), onBack);
  return (
    <>
      <h2>{title}</h2>
      {children}
      <div class="row choices">
        <Button icon={ArrowLeft} onClick={onBack}>
          Back
        </Button>
        {action}
      </div>
    </>
  );
}

function CodeField({ symbols }: { symbols: string }): JSX.Element {
  const groups = symbols.slice(0, CODE_LENGTH).padEnd(CODE_LENGTH, '·').match(/.{4}/gu) ?? [];
  return (
    <output class="code-field" aria-label="Your code">
      {groups.join('-')}
    </output>
  );
}

function SampleBadges({ state: { samples } }: { state: KioskState }): JSX.Element | null {
  if (!samples) return null;
  return (
    <section class="samples" aria-label="Sample badges">
      <small>Sample badges: press one, or type its code and Enter. The PIN is {samples.pin}.</small>
      {samples.badges.map(({ name, code }) => (
        <button key={code} type="button" onClick={() => actions.signIn({ code })}>
          <bdi>{inline(name)}</bdi> <code>{code}</code>
        </button>
      ))}
    </section>
  );
}

/** Every way of saying who you are, for a visitor or for the second of two. */
export function SignIn({ state, title }: { state: KioskState; title: string }): JSX.Element {
  const [way, setWay] = useState<'keys' | 'camera' | null>(null);
  const symbols = symbolsOf(useTyped());
  const hasCamera = useHasCamera();
  const back = { idleSeconds: state.idleSeconds, onBack: () => setWay(null) };
  const signIn = (code: string): void => void actions.signIn({ code });

  let content: JSX.Element;
  if (state.phoneLink !== null) {
    content = (
      <>
        <h2>Scan this with your phone</h2>
        <QrCode text={state.phoneLink} label="The link for signing in on your phone" />
        <p>
          Sign in there, and confirm that you are at <strong>{inline(state.name)}</strong>.
        </p>
        <Button icon={ArrowLeft} onClick={() => actions.hidePhoneLink()}>
          Back
        </Button>
      </>
    );
  } else if (way === 'keys') {
    const submit = (
      <Button
        kind="primary"
        busy={state.busy}
        disabled={symbols.length < CODE_LENGTH}
        onClick={() => signIn(symbols)}
      >
        Sign in
      </Button>
    );
    content = (
      <Way key={way} title="Type the code on your badge" action={submit} {...back}>
        <CodeField symbols={symbols} />
        <Keypad rows={KEYS} most={CODE_LENGTH} onEnter={signIn} />
      </Way>
    );
  } else if (way === 'camera') {
    const read = (code: string): void => {
      setWay(null);
      signIn(code);
    };
    content = (
      <Way key={way} title="Show your badge to the camera" {...back}>
        <Camera onCode={read} />
      </Way>
    );
  } else {
    content = (
      <>
        <span class="emblem">
          {state.busy ? <span class="spinner" /> : <Icon of={ScanQrCode} />}
        </span>
        <h2>{title}</h2>
        <p class="muted" role="status">
          {state.busy
            ? 'One moment…'
            : '•'.repeat(Math.min(symbols.length, CODE_LENGTH)) ||
              'Hold its code under the scanner, or:'}
        </p>
        <div class="row wrap choices">
          {hasCamera && (
            <Button icon={CameraIcon} onClick={() => setWay('camera')}>
              Use the camera
            </Button>
          )}
          <Button icon={Keyboard} onClick={() => setWay('keys')}>
            Type the code
          </Button>
          {state.phone && (
            <Button icon={Smartphone} onClick={() => actions.showPhoneLink()}>
              Use my phone
            </Button>
          )}
        </div>
        <SampleBadges state={state} />
      </>
    );
  }
  return (
    <div class="sign-in">
      {content}
      <small>
        The organiser’s server sees who signs in here, and when. This kiosk forgets you when you
        leave.
      </small>
    </div>
  );
}
