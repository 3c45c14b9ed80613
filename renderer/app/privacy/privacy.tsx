import type { JSX } from 'preact';
import type { Member } from '../../../device/contracts/app.js';
import { plain, spanOf } from '../../../device/wording.js';
import { attempt } from '../../ui/failures.js';
import { Switch } from '../../ui/fields.js';
import { Page, Section } from '../../ui/layout.js';
import { Notice } from '../../ui/notice.js';
import { actions, onPhone, type ScreenProps, thisDevice } from '../api.js';
import { NameChoice } from '../parts/name-choice.js';
import { RelayNote } from '../rooms/relay-note.js';
import { MyData, MyDevices } from './account.js';

/** Who they are, what they call me, and what else they learn. */
function viewsOf(member: Member, showNameWithin: number): [string, string, string][] {
  const { maxLength, alias } = member;
  const name = plain(member.name);
  const seen = (length: number): string => (length <= Math.max(showNameWithin, 1) ? name : alias);
  // Past two steps, all that differs is whether they see the name.
  const named = Math.min(Math.max(showNameWithin, 2), maxLength);
  const further = [
    { from: 3, to: named },
    { from: named + 1, to: maxLength },
  ]
    .filter(({ from, to }) => from <= to)
    .map(({ from, to }): [string, string, string] => [
      `${spanOf(from, to)} steps away`,
      seen(to),
      'How many steps, and in how many ways, but not through whom',
    ]);
  return [
    ['Direct ties', seen(1), 'Your ID, your card, and the ties you have in common'],
    ['2 steps away', seen(2), 'The ties you have in common'],
    ...further,
    ['No path found', alias, 'That you are in the group'],
    [
      'Outside the group',
      '',
      onPhone ? 'Nothing' : 'That a device at your address runs the app, and how much it sends',
    ],
  ];
}

function WhoSeesWhat(props: { member: Member; showNameWithin: number }): JSX.Element {
  return (
    <table class="views">
      <thead>
        <tr>
          <th scope="col">Who</th>
          <th scope="col">Sees you as</th>
          <th scope="col">And learns</th>
        </tr>
      </thead>
      <tbody>
        {viewsOf(props.member, props.showNameWithin).map(([who, name, learns]) => (
          <tr key={who}>
            <th scope="row">{who}</th>
            <td class={name === plain(props.member.name) ? undefined : 'muted'}>
              <bdi class="sentence">
                {name === props.member.alias ? (
                  <em>{name}</em>
                ) : (
                  name || (onPhone ? 'Nobody' : 'A number')
                )}
              </bdi>
            </td>
            <td class="muted">{learns}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function Privacy({ state, member }: ScreenProps): JSX.Element {
  const { showNameWithin } = state.settings;
  return (
    <Page title="Privacy">
      <div class="card">
        <Switch
          label="Pause"
          hint={`While paused, ${thisDevice} announces nothing and answers nobody.`}
          checked={member.paused}
          onChange={(paused) => attempt(() => actions.setPaused({ paused }))}
        />
      </div>
      <Section title="Who may see your name">
        <NameChoice
          maxLength={member.maxLength}
          value={showNameWithin}
          onChange={(value) => attempt(() => actions.changeSettings({ showNameWithin: value }))}
        />
      </Section>
      <Section title="What people nearby see">
        <WhoSeesWhat member={member} showNameWithin={showNameWithin} />
        <p class="muted">
          Your ID also goes to someone you add as a tie, and to the owner of anything you take. A
          member who meets you again may recognise you without your name, and one who tampers with
          the app may work out whom a longer path runs through.
        </p>
        {member.selfReportedTies && (
          <Notice tone="warning">
            In this group, listing someone who hasn’t joined in your address book makes them your
            tie. So people may seem closer than they are, and someone who lists a person falsely can
            learn whether you list them too.
          </Notice>
        )}
      </Section>
      <Section title="What the group’s server holds">
        <ul class="points">
          <li>Your name, your ties and where each came from, and your card.</li>
          <li>Your devices, when each last checked in, and when you sign in at a kiosk.</li>
          <li>Accounts that you link and, in scrambled form, contacts that you send.</li>
        </ul>
        <p class="muted">
          Your app never tells it who you were near, or anything that you wrote or shared. It
          reports a meeting only when you both add each other as a tie.
        </p>
        <RelayNote relay={member.rooms.relay} />
      </Section>
      <MyDevices member={member} />
      <MyData member={member} />
    </Page>
  );
}
