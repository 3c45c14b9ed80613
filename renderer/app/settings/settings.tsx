import { LifeBuoy } from 'lucide';
import type { JSX } from 'preact';
import type { AppState, Settings } from '../../../device/contracts/app.js';
import { inline } from '../../../device/wording.js';
import { Button } from '../../ui/button.js';
import { attempt } from '../../ui/failures.js';
import { Choice, Select, Switch } from '../../ui/fields.js';
import { Page, Section } from '../../ui/layout.js';
import { Loaded } from '../../ui/loaded.js';
import { Notice } from '../../ui/notice.js';
import { dayAndTime } from '../../ui/time.js';
import { actions, type ScreenProps } from '../api.js';
import { reachOptions } from '../parts/reach.js';
import { ConnectByAddress, Relay } from './other-ways.js';

const THEMES: { value: Settings['theme']; label: string }[] = [
  { value: 'system', label: 'Like the system' },
  { value: 'light', label: 'Light' },
  { value: 'dark', label: 'Dark' },
];

function change(settings: Partial<Settings>): void {
  void attempt(() => actions.changeSettings(settings));
}

function Networks({ state }: { state: AppState }): JSX.Element {
  const ignored = state.settings.ignoredInterfaces;
  const fixed = state.managed.includes('ignoredInterfaces');
  const use = (name: string, used: boolean): void =>
    change({ ignoredInterfaces: used ? ignored.filter((it) => it !== name) : [...ignored, name] });
  return (
    <Section title="Networks" lead="Where the app looks for people, and can be seen.">
      <Loaded from={actions.interfaces} waiting="Looking…">
        {(interfaces) =>
          interfaces.length === 0 ? (
            <p class="muted">This computer is on no network at the moment.</p>
          ) : (
            interfaces.map(({ name, addresses }) => (
              <Switch
                key={name}
                label={name}
                hint={addresses.join(', ')}
                checked={!ignored.includes(name)}
                disabled={fixed}
                onChange={(used) => use(name, used)}
              />
            ))
          )
        }
      </Loaded>
      {fixed && <Notice>These were chosen when the app was set up or started.</Notice>}
    </Section>
  );
}

export function SettingsScreen({ state, member, go }: ScreenProps): JSX.Element {
  const { theme, notifyWithin, startAtLogin } = state.settings;
  const { maxLength } = member;
  return (
    <Page title="Settings">
      <Section title="Appearance">
        <div class="across">
          <Choice
            label="Theme"
            value={theme}
            options={THEMES}
            onChange={(value) => change({ theme: value })}
          />
        </div>
      </Section>
      {state.shell === 'desktop' && (
        <Section title="On this computer">
          <Switch
            label="Start when I log in"
            hint="It waits in the tray, without opening its window."
            checked={startAtLogin}
            onChange={(value) => change({ startAtLogin: value })}
          />
          <Select
            label="Tell me when these people arrive"
            hint="At most once every few minutes, and only while the window is in the background."
            value={Math.min(notifyWithin, maxLength)}
            options={[{ value: 0, label: 'Nobody' }, ...reachOptions(maxLength, notifyWithin)]}
            onChange={(value) => change({ notifyWithin: value })}
          />
        </Section>
      )}
      <Networks state={state} />
      <ConnectByAddress member={member} />
      <Relay state={state} member={member} />
      <footer class="row">
        <small class="grow">
          Social PaL {state.version}. Last heard from {inline(member.group)}{' '}
          {dayAndTime(member.syncedAt)}.
        </small>
        <Button icon={LifeBuoy} onClick={() => go('help')}>
          Why can’t I see anyone?
        </Button>
      </footer>
    </Page>
  );
}
