import { CircleAlert, CircleCheck, CircleMinus, FileText, RefreshCw, TriangleAlert } from 'lucide';
import type { JSX } from 'preact';
import type { Diagnosis } from '../../../device/contracts/app.js';
import { ActionButton, CopyButton } from '../../ui/action-button.js';
import { Icon } from '../../ui/icon.js';
import { Item, Page } from '../../ui/layout.js';
import { Loaded } from '../../ui/loaded.js';
import { actions, type ScreenProps } from '../api.js';
import { ConnectByAddress, Relay } from './other-ways.js';

const VERDICTS = {
  ok: { tone: 'good', icon: CircleCheck, label: 'Fine' },
  warning: { tone: 'warning', icon: TriangleAlert, label: 'Worth a look' },
  problem: { tone: 'error', icon: CircleAlert, label: 'A problem' },
  skipped: { tone: 'plain', icon: CircleMinus, label: 'Not checked' },
};

function CheckItem({ title, verdict, finding, advice }: Diagnosis['checks'][number]): JSX.Element {
  const { tone, icon, label } = VERDICTS[verdict];
  const figure = (
    <span class={`badge ${tone}`} role="img" aria-label={label}>
      <Icon of={icon} />
    </span>
  );
  const lead = (
    <>
      {finding} {advice && <strong class="advice">{advice}</strong>}
    </>
  );
  return <Item figure={figure} title={title} lead={lead} />;
}

export function Help({ state, member }: ScreenProps): JSX.Element {
  return (
    <Page title="Why can’t I see anyone?" lead="The report holds no names, so you can pass it on.">
      <div class="card stack">
        <Loaded from={actions.diagnose} waiting="Checking your network…">
          {({ checks, report }, thenReload) => (
            <>
              <ul class="items">
                {checks.map((check) => (
                  <CheckItem key={check.title} {...check} />
                ))}
              </ul>
              <div class="row wrap end">
                {state.shell === 'desktop' && (
                  <ActionButton icon={FileText} run={() => actions.openLog()}>
                    Open the log
                  </ActionButton>
                )}
                <CopyButton text={report}>Copy the report</CopyButton>
                <ActionButton icon={RefreshCw} run={thenReload(() => {})}>
                  Check again
                </ActionButton>
              </div>
            </>
          )}
        </Loaded>
      </div>
      <ConnectByAddress member={member} />
      <Relay state={state} member={member} />
    </Page>
  );
}
