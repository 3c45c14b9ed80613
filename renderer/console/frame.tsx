import {
  BookUser,
  ChartLine,
  FileUp,
  House,
  type IconNode,
  IdCard,
  KeyRound,
  LogOut,
  Monitor,
  ScrollText,
  Settings,
  Smartphone,
  UsersRound,
} from 'lucide';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { plain } from '../../device/wording.js';
import { attempt, Failure } from '../ui/failures.js';
import { Icon } from '../ui/icon.js';
import { Logo } from '../ui/logo.js';
import { signOut } from './api.js';
import { Coverage } from './coverage.js';
import { Import } from './import/import.js';
import { Badges } from './kiosks/badges.js';
import { Kiosks } from './kiosks/kiosks.js';
import { Log } from './log.js';
import { Overview } from './overview.js';
import { People } from './people/people.js';
import { Phones } from './phones/phones.js';
import { Directory } from './providers/directory.js';
import { Providers } from './providers/providers.js';
import type { Screen, ScreenProps } from './screen.js';
import { GroupSettings } from './settings.js';

const TABS: Record<Screen, [label: string, IconNode, (props: ScreenProps) => JSX.Element]> = {
  overview: ['Overview', House, Overview],
  import: ['Import', FileUp, Import],
  directory: ['Directory', BookUser, Directory],
  people: ['People', UsersRound, People],
  providers: ['Sign-in', KeyRound, Providers],
  phones: ['Phones', Smartphone, Phones],
  kiosks: ['Kiosks', Monitor, Kiosks],
  badges: ['Badges', IdCard, Badges],
  coverage: ['Coverage', ChartLine, Coverage],
  log: ['Log', ScrollText, Log],
  settings: ['Settings', Settings, GroupSettings],
};
const SCREENS = Object.keys(TABS) as Screen[];

function screenInAddress(): Screen {
  return SCREENS.find((screen) => location.hash === `#${screen}`) ?? 'overview';
}

/** The tabs, and the screen that the address names. */
export function Frame({ summary, refresh }: Pick<ScreenProps, 'summary' | 'refresh'>): JSX.Element {
  const [place, setPlace] = useState<{ screen: Screen; about?: string }>({
    screen: screenInAddress(),
  });
  const { screen, about } = place;
  const go = (screen: Screen, about?: string): void => {
    if (screen !== screenInAddress()) history.pushState(null, '', `#${screen}`);
    setPlace({ screen, about });
    void attempt(refresh);
  };
  useEffect(() => {
    const follow = (): void => setPlace({ screen: screenInAddress() });
    window.addEventListener('popstate', follow);
    return () => window.removeEventListener('popstate', follow);
  }, []);
  const [label, , Shown] = TABS[screen];
  useEffect(() => {
    document.title = `${label} · ${plain(summary.settings.name)} · Social PaL`;
  }, [label, summary.settings.name]);

  return (
    <div class="frame">
      <nav aria-label="Screens">
        <Logo />
        {SCREENS.map((tab) => (
          <button
            key={tab}
            type="button"
            aria-current={tab === screen ? 'page' : undefined}
            onClick={() => go(tab)}
          >
            <Icon of={TABS[tab][1]} />
            {TABS[tab][0]}
          </button>
        ))}
        <button type="button" onClick={() => attempt(signOut)}>
          <Icon of={LogOut} />
          Sign out
        </button>
      </nav>
      <main>
        <Shown key={about} summary={summary} refresh={refresh} about={about} go={go} />
        <div class="toasts">
          <Failure />
        </div>
      </main>
    </div>
  );
}
