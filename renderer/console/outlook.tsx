import type { JSX } from 'preact';
import { ActionButton } from '../ui/action-button.js';
import { Button } from '../ui/button.js';
import { Loaded } from '../ui/loaded.js';
import { Notice } from '../ui/notice.js';
import { call } from './api.js';
import type { ScreenProps } from './screen.js';

/** How many pairs would get a length, with a button for the step that would raise that. */
export function Outlook({ go, refresh }: Pick<ScreenProps, 'go' | 'refresh'>): JSX.Element {
  const chooseAuto = (): Promise<unknown> =>
    call('saveSettings', { maxLength: 'auto' }).then(refresh);
  return (
    <Loaded from={() => call('outlook', {})} waiting="Working out what people will see…">
      {({ step, lines }, thenReload) => {
        const actions = {
          auto: <ActionButton run={thenReload(chooseAuto)}>Set it to auto</ActionButton>,
          ties: <Button onClick={() => go('import')}>Import more ties</Button>,
        };
        return (
          <Notice tone={step ? 'info' : 'good'} action={step && actions[step]}>
            {lines.join(' ')}
          </Notice>
        );
      }}
    </Loaded>
  );
}
