import { type JSX, render } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { actions, useSurface } from './api.js';
import { Attract } from './attract.js';
import { paletteOf } from './colours.js';
import { hearKeys } from './typing.js';
import { Visit } from './visit.js';
import './style.css';

let connected = (): void => {};
/** A badge may be scanned before the page has heard from the kiosk. */
const firstState = new Promise<void>((resolve) => {
  connected = resolve;
});

function Page(): JSX.Element | null {
  const state = useSurface();
  const colour = state?.branding.colour;
  useLayoutEffect(() => {
    if (!colour) return;
    connected();
    for (const [name, value] of Object.entries(paletteOf(colour))) {
      document.documentElement.style.setProperty(name, value);
    }
  }, [colour]);

  if (state === undefined) return null;
  if (state === null) {
    return (
      <main class="sign-in stopped">
        <h1>This kiosk is not running</h1>
        <p class="muted">Please tell the organiser.</p>
      </main>
    );
  }
  if (!state.visit) return <Attract state={state} />;
  return <Visit key={state.visit.id} state={state} visit={state.visit} />;
}

// With the kiosk stopped, the screen says so already.
hearKeys((scan) => firstState.then(() => actions.signIn(scan)).catch(() => {}));
for (const type of ['contextmenu', 'dragstart', 'dragover', 'drop']) {
  window.addEventListener(type, (event) => event.preventDefault());
}
window.addEventListener('wheel', (event) => event.ctrlKey && event.preventDefault(), {
  passive: false,
});
render(<Page />, document.body);
