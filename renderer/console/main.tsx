import { type JSX, render } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { CopyButton } from '../ui/action-button.js';
import { Sheet } from '../ui/layout.js';
import logo from '../ui/logo.svg';
import { Notice } from '../ui/notice.js';
import { asSentence } from '../ui/use-task.js';
import { type Answer, call, session, signIn } from './api.js';
import { Frame } from './frame.js';
import './style.css';

const COMMAND = 'social-pal admin console';

function SignedOut({ problem }: { problem: string | null }): JSX.Element {
  return (
    <Sheet title="Sign in to the console" lead="It opens with a link that works once.">
      <Notice tone="warning">{problem}</Notice>
      <div class="card stack">
        <p>
          For a link, run this on the group’s server. Add the data folder if the server was given
          one.
        </p>
        <div class="row">
          <code class="address grow">{COMMAND}</code>
          <CopyButton text={COMMAND}>Copy</CopyButton>
        </div>
        <p class="muted">
          If the desktop app hosts the group, choose Invite there, then Open the console.
        </p>
      </div>
    </Sheet>
  );
}

/** The token of a link that has just been opened. It is wiped from the address bar. */
function takeToken(): string | undefined {
  const token = /^#sign-in=(.*)/.exec(location.hash)?.[1];
  if (token !== undefined) history.replaceState(null, '', location.pathname);
  return token;
}

function Console(): JSX.Element | null {
  const [summary, setSummary] = useState<Answer<'summary'> | null>();
  const [problem, setProblem] = useState<string | null>(null);
  const refresh = async (): Promise<void> => setSummary(await call('summary', {}));

  useEffect(() => {
    const enter = async (token?: string): Promise<void> => {
      setProblem(null);
      if (token !== undefined) {
        await signIn(token).catch((error: Error) => setProblem(asSentence(error.message)));
      }
      // A used link is no matter in a browser that is still signed in.
      await refresh().then(
        () => setProblem(null),
        () => setSummary(null),
      );
    };
    session.addEventListener('ended', () => setSummary(null));
    window.addEventListener('hashchange', () => {
      const token = takeToken();
      if (token !== undefined) void enter(token);
    });
    void enter(takeToken());
  }, []);

  if (summary === undefined) return null;
  return summary ? <Frame summary={summary} refresh={refresh} /> : <SignedOut problem={problem} />;
}

document.querySelector('link[rel="icon"]')?.setAttribute('href', logo);
render(<Console />, document.body);
