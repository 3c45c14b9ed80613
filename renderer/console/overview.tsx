import { ChartLine, Check, FileUp, KeyRound, Mail, Monitor, Smartphone } from 'lucide';
import type { JSX } from 'preact';
import { inline, plain } from '../../device/wording.js';
import { Button } from '../ui/button.js';
import { Item, Page, Section } from '../ui/layout.js';
import { Notice } from '../ui/notice.js';
import { Alerts } from './alerts.js';
import { Outlook } from './outlook.js';
import type { Screen, ScreenProps } from './screen.js';
import { percent, Tiles } from './tiles.js';

export function Overview({ summary, go, refresh }: ScreenProps): JSX.Element {
  const { people, members, settings, operator } = summary;
  const next = people === 0 ? 'import' : members === 0 && 'people';
  const to = (screen: Screen, words: string): JSX.Element => (
    <Button kind={screen === next ? 'primary' : undefined} onClick={() => go(screen)}>
      {words}
    </Button>
  );
  return (
    <Page
      title={plain(settings.name)}
      lead={`The operator’s console. You are signed in as ${inline(operator)}.`}
    >
      <Alerts />
      <Tiles
        of={{
          People: people,
          Ties: summary.ties,
          Joined: members,
          'Share joined': percent(people && (100 * members) / people),
        }}
      />
      {people > 1 && <Outlook go={go} refresh={refresh} />}
      <Notice tone="warning">
        {settings.selfReportedTies &&
          'Self-reported ties are on, so a length is no proof, and secrets go to direct ties only.'}
      </Notice>
      <Section title="Two steps to a working group">
        <ul class="items">
          <Item
            icon={people > 0 ? Check : FileUp}
            title="Import people and their ties"
            lead="An org chart, a team list, an attendee list or an edge list."
          >
            {to('import', 'Import a file')}
          </Item>
          <Item
            icon={members > 0 ? Check : Mail}
            title="Invite them"
            lead="One at a time, or all at once by mail merge."
          >
            {to('people', 'Invite people')}
          </Item>
        </ul>
      </Section>
      <Section title="If you need more">
        <ul class="items">
          <Item
            icon={KeyRound}
            title="Let people join with an account that they have"
            lead="Microsoft, Google, GitHub and others. Some of them bring ties too."
          >
            {to('providers', 'Set up sign-in')}
          </Item>
          <Item
            icon={Smartphone}
            title="Let people use their phones"
            lead="Invites by mail, and a poster for each place. Nothing to install."
          >
            {to('phones', 'Set up phones')}
          </Item>
          <Item
            icon={Monitor}
            title="Run an event"
            lead="Visitors scan their badge at a kiosk, and need no app."
          >
            {to('kiosks', 'Set up kiosks')}
          </Item>
          <Item
            icon={ChartLine}
            title="How many must join?"
            lead="See how many paths are found as the group grows."
          >
            {to('coverage', 'Work it out')}
          </Item>
        </ul>
      </Section>
    </Page>
  );
}
