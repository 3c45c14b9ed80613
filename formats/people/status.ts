// Exports list more than the people who belong: leavers, guests, groups and cancelled tickets.
import { type Columns, cellText, headingKey } from '../headings.js';

const NOT_COMING =
  /^(?:notattending|notgoing|cancell?ed|refunded|expired|deleted|transferred|declined|rejected|waitlist(?:ed)?|storniert|abgelaufen|abgesagt|annulee?|expiree?|cancelado|geannuleerd)$/;
const GONE = /^(?:inactive|terminated|suspended|archived|disabled|inaktiv|ausgetreten|inactif)$/;
const NO = /^(?:false|no|0|falsch|nein|faux|non|falso|onwaar)$/;
/** A flag of Active Directory's `userAccountControl`. */
const ACCOUNT_DISABLED = 2;

const ABSENT = 'not attending';
const DISABLED = 'a disabled account';
const GUEST = 'a guest account';

/** Gives the reason for leaving someone out, from their status in lower case without spaces. */
type Rule = (status: string) => string | false;

const anyStatus: Rule = (status) =>
  GONE.test(status) ? DISABLED : NOT_COMING.test(status) && ABSENT;
const isEnabled: Rule = (status) => NO.test(status) && DISABLED;
/** pretix may write cancelled, expired and refunded as one letter. */
const pretixStatus: Rule = (status) => (/^[cer]$/.test(status) ? ABSENT : anyStatus(status));

const RULES: Record<string, Rule> = {
  approvalstatus: (status) => status !== 'approved' && 'not approved',
  rsvp: (status) => (NO.test(status) ? ABSENT : anyStatus(status)),
  usertype: (status) => status === 'guest' && GUEST,
  objectclass: (status) =>
    (!/user|person|contact/.test(status) || status.includes('computer')) && 'not a person',
  useraccountcontrol: (status) => (Number(status) & ACCOUNT_DISABLED) !== 0 && DISABLED,
  accountenabled: isEnabled,
  enabled: isEnabled,
  active: isEnabled,
};

/** A function that says why a row's person is left out, if they are. */
export function statusCheck(
  header: string[],
  columns: Columns,
): (cells: string[]) => string | undefined {
  const keys = header.map(headingKey);
  const otherwise = keys.includes('ordercode') ? pretixStatus : anyStatus;
  return (cells) => {
    for (const column of columns.status) {
      const status = headingKey(cellText(cells, column));
      const reason = status !== '' && (RULES[keys[column]!] ?? otherwise)(status);
      if (reason) return reason;
    }
    return columns.email.some((column) => /#EXT#@/i.test(cells[column] ?? '')) ? GUEST : undefined;
  };
}
