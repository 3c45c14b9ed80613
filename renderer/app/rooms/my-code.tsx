import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { CopyButton } from '../../ui/action-button.js';
import { Button } from '../../ui/button.js';
import { Page, Section } from '../../ui/layout.js';
import { Notice } from '../../ui/notice.js';
import { QrCode } from '../../ui/qr-code.js';
import { useTask } from '../../ui/use-task.js';
import { actions, onPhone, type ScreenProps } from '../api.js';
import { LinkForm, ScanButton } from './link-reader.js';
import { takeRoomLink } from './places.js';
import { hindranceOf, RelayNote } from './relay-note.js';

export function MyCode(props: ScreenProps): JSX.Element {
  const { code, relay } = props.member.rooms;
  const task = useTask();
  const show = (): void => void task.run(actions.showCode);
  // A code that has run out while on screen is replaced.
  useEffect(show, [code === null]);
  useEffect(() => () => void actions.hideCode().catch(() => {}), []);
  const take = takeRoomLink(props);
  return (
    <Page title="My code" lead="When someone scans it, you both see how you are linked.">
      <Notice tone="warning" action={!code && <Button onClick={show}>Try again</Button>}>
        {code ? hindranceOf(code) : task.error}
      </Notice>
      {!task.error && (
        <div class="my-code">
          {code ? <QrCode text={code.link} label="My code" /> : <div class="qr-code" />}
          <div class="row wrap gestures">
            {code && <CopyButton text={code.link}>Copy the link</CopyButton>}
            {onPhone && (
              <ScanButton kind="primary" take={take}>
                Scan a code
              </ScanButton>
            )}
          </div>
        </div>
      )}
      {!onPhone && relay && (
        <Section title="Someone else’s code">
          <LinkForm label="The link that they sent you" submit="Meet them" take={take} />
        </Section>
      )}
      <RelayNote relay={relay} />
    </Page>
  );
}
