import type { JSX } from 'preact';
import type { Member } from '../../../device/contracts/app.js';
import { inline } from '../../../device/wording.js';
import { ConfirmButton } from '../../ui/action-button.js';
import { actions, thisDevice } from '../api.js';

/** The way out that needs no server. */
export function ForgetButton(props: { member: Member; children: string }): JSX.Element {
  const { group, hosting } = props.member;
  const hostsIt = hosting
    ? ' It also stops hosting the group, whose data stays in its folder.'
    : '';
  return (
    <ConfirmButton
      kind="danger"
      question={`Forget ${inline(group)} on ${thisDevice}?`}
      consequence={`Your keys and messages are deleted from ${thisDevice}, which can then join afresh.${hostsIt} The server is not told: your name, ties, card and list of devices stay there until you leave from another device, or whoever runs it erases you.`}
      yes="Forget the group"
      run={actions.forget}
    >
      {props.children}
    </ConfirmButton>
  );
}
