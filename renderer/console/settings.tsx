import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { MAX_LENGTHS } from '../../protocol/limits.js';
import { ConfirmButton } from '../ui/action-button.js';
import { Select, Switch, TextField } from '../ui/fields.js';
import { Page, Section } from '../ui/layout.js';
import { call } from './api.js';
import type { ScreenProps } from './screen.js';
import { SettingsForm } from './settings-form.js';

const LENGTHS = MAX_LENGTHS.map((value) => ({ value, label: `${value} steps` }));

function numberIn(
  label: string,
  text: string | undefined,
  least: number,
  most: number,
): number | undefined {
  if (text === undefined) return undefined;
  const value = Number(text.replace(',', '.'));
  if (value >= least && value <= most) return value;
  throw new Error(`${label} must be a number from ${least} to ${most}`);
}

export function GroupSettings({ summary: { settings }, refresh }: ScreenProps): JSX.Element {
  const { reach, ...chosen } = settings;
  const auto = `Fit it to the graph${settings.maxLength === 'auto' ? ` (now ${reach} steps)` : ''}`;
  const initial = {
    ...chosen,
    networks: settings.networks.join(', '),
    inviteDays: String(settings.inviteDays),
    epochHours: String(settings.epochHours),
  };
  const [edits, setEdits] = useState<Partial<typeof initial>>({});
  const draft = { ...initial, ...edits };
  const field = <Name extends keyof typeof draft>(
    name: Name,
  ): { value: (typeof draft)[Name]; onChange(value: unknown): void } => ({
    value: draft[name],
    onChange: (value) => setEdits((earlier) => ({ ...earlier, [name]: value })),
  });
  const save = async (): Promise<void> => {
    // Only what was edited here is sent, so that another operator's change stands.
    const { inviteDays, epochHours, networks, ...rest } = edits;
    await call('saveSettings', {
      ...rest,
      networks: networks?.split(/[\s,]+/).filter(Boolean),
      inviteDays: numberIn('the days of an invite', inviteDays, 0.01, 365),
      epochHours: numberIn('the hours of an epoch', epochHours, 0.02, 2160),
    });
    await refresh();
  };
  const signOutAll = async (): Promise<void> => {
    await call('signOutAll', {});
    await refresh();
  };
  return (
    <Page title="Settings" lead="Devices take up a change at their next sync.">
      <Section title="The group">
        <SettingsForm draft={draft} save={save}>
          <div class="columns">
            <TextField
              label="Name"
              hint="Members see it in the app."
              required
              maxLength={100}
              {...field('name')}
            />
            <Select
              label="Longest path"
              hint="Longer paths make larger downloads."
              options={[{ value: 'auto' as const, label: auto }, ...LENGTHS]}
              {...field('maxLength')}
            />
          </div>
          <div class="columns">
            <TextField
              label="Days that an invite is good for"
              hint="For new invites. Each works once."
              required
              {...field('inviteDays')}
            />
            <TextField
              label="Hours in an epoch"
              hint="A device works without the server for one to two epochs, and so does a stolen one."
              required
              {...field('epochHours')}
            />
          </div>
          <div class="columns">
            <TextField
              label="Networks that count as local"
              hint="For floors joined by an mDNS reflector, as in 10.20.0.0/16, 10.30.0.0/16."
              {...field('networks')}
            />
            <TextField
              label="Relay"
              hint="Phones meet through it, as in wss://relay.example.org. The server’s own is /relay."
              {...field('relay')}
            />
          </div>
          <Switch
            label="Self-reported ties"
            hint="A member’s contacts who have not joined count as their ties. Anyone can list anyone, so this suits a conference and not access control. Secrets then go to direct ties only."
            checked={draft.selfReportedTies}
            onChange={field('selfReportedTies').onChange}
          />
        </SettingsForm>
      </Section>
      <Section
        title="The console"
        lead="A sign-in lasts 12 hours. If a link has gone astray, end them all."
      >
        <div class="row">
          <ConfirmButton
            kind="danger"
            run={signOutAll}
            question="Sign everyone out?"
            consequence="Every operator, you included, will need a new link. Members are not affected."
            yes="Sign everyone out"
          >
            Sign everyone out
          </ConfirmButton>
        </div>
      </Section>
    </Page>
  );
}
