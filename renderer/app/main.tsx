import { type JSX, render } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import logo from '../ui/logo.svg';
import { onPhone, useSurface } from './api.js';
import { Frame } from './frame.js';
import { NameQuestion } from './start/name-question.js';
import { PhoneWelcome } from './start/phone-welcome.js';
import { CutOff, Removed, Suspended, Trouble } from './start/trouble.js';
import { Welcome } from './start/welcome.js';
import './style.css';

function App(): JSX.Element | null {
  const state = useSurface();
  const theme = state?.settings.theme;
  useLayoutEffect(() => {
    if (theme) document.documentElement.dataset.theme = theme;
  }, [theme]);

  if (state === undefined) return null;
  if (state === null) return <CutOff />;
  const { member, trouble } = state;
  if (trouble) return <Trouble trouble={trouble} />;
  if (!member) return onPhone ? <PhoneWelcome state={state} /> : <Welcome state={state} />;
  if (member.standing === 'removed') return <Removed member={member} />;
  if (member.standing === 'suspended') return <Suspended member={member} />;
  if (member.askName) return <NameQuestion state={state} member={member} />;
  return <Frame state={state} member={member} />;
}

document.querySelector('link[rel="icon"]')?.setAttribute('href', logo);
// A file dropped beside its target must not replace the page.
for (const type of ['dragover', 'drop']) {
  window.addEventListener(type, (event) => {
    if ((event as DragEvent).dataTransfer?.types.includes('Files')) event.preventDefault();
  });
}
render(<App />, document.body);
