// Exports list more than the people who belong: leavers, guests, bots and cancelled tickets.
import { type Findings, quote } from '../findings.js';
import { type Columns, cellText, headingKey } from '../headings.js';

const ABSENT = 'not attending';
const DISABLED = 'a disabled account';
const LEFT = 'has left';
const GUEST = 'a guest account';
const NOT_A_PERSON = 'not a person';

/** Whether a reason for leaving someone out also ends their place in the group. */
export const isGone = (reason: string): boolean => [ABSENT, DISABLED, LEFT].includes(reason);

/** Whether a reason can only be about a person. A login or a hotel room may be disabled or cancelled. */
export const isPersonal = (reason: string): boolean => [LEFT, NOT_A_PERSON].includes(reason);

const wordsOf = (text: string): string =>
  text
    .slice(0, 200)
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .split(/[^\p{L}\p{M}\p{N}]+/u)
    .map(headingKey)
    .join(' ');

/** Matches whole words. A `*` stands for any ending, and the spaces of a phrase may be missing. */
function phrases(list: string): RegExp {
  const patterns = list.split(',').map((phrase) => {
    const words = wordsOf(phrase.replace('*', '')).trim().replaceAll(' ', ' ?');
    return phrase.includes('*') ? `${words}\\S*` : words;
  });
  return new RegExp(`(?:^| )(?:${patterns.join('|')})(?: |$)`);
}

/** The first that matches decides. */
const VERDICTS: [RegExp, string | null | undefined][] = [
  // What has not happened yet, or only in part, is for the operator to judge.
  [phrases('partial*, partly, teilweise, requested, to be, scheduled, future, will'), undefined],
  [
    phrases(`not cancel*, not refunded, not blocked, not suspended, not disabled, non refundable,
      password expired`),
    null,
  ],
  // "Active (former intern)".
  [/^(?:active|aktiv|actif|activo) (?!no$|false$)/, null],
  [
    phrases(`bot, bots, robot, service account, service principal, system account, shared mailbox,
      room mailbox, equipment mailbox, dienstkonto, compte de service`),
    NOT_A_PERSON,
  ],
  [
    phrases(`terminated, termed, left, leaver, former, ex employee, resigned, retired, departed,
      exited, dismissed, separated, offboarded, deceased, laid off, no longer, not employed, ended, ausgetreten,
      ausgeschieden, ehemalig*, verlassen, parti, partie, sorti, sortie, quitté, ancien, ancienne,
      démission*, retraité*, baja, cesado, cessato, dimesso, desligado, uit dienst, slutat, уволен*,
      退職*, 离职, 已离职, 퇴사`),
    LEFT,
  ],
  [phrases('leave, sabbatical, elternzeit, congé'), null],
  [
    phrases(`inactiv*, inactif, not active, non active, deactivated, disabled, not enabled, suspended,
      archived, blocked, banned, deprovisioned, revoked, removed, inaktiv, nicht aktiv, deaktiviert,
      gesperrt, gelöscht, désactivé*, bloqué*, suspendu*, supprimé*, desactivad*, bloquead*,
      suspendid*, inattiv*, disattivat*, inativ*, inactief, geblokkeerd, nieaktywn*, заблокирован*`),
    DISABLED,
  ],
  [
    phrases(`not attending, not going, not coming, cannot attend, can t attend, unable to attend,
      cancelled, canceled, cancellation, refunded, refund, void, voided, chargeback, charged back, expired,
      deleted, transferred, declined, rejected, withdrawn, withdrew, dropped out, unregistered,
      deregistered, wait list*, waiting list, storniert, storno, abgelaufen, abgesagt, abgemeldet,
      abgelehnt, erstattet, zurückerstattet, zurückgezogen, warteliste, nimmt nicht teil, annulé*,
      expiré*, remboursé*, désisté*, désinscrit*, refusé*, liste d attente, cancelad*, anulad*,
      reembolsad*, annullat*, rimborsat*, geannuleerd, terugbetaald, afgemeld, avbokad, anulowan*,
      отменен*, キャンセル*, 已取消, 취소*`),
    ABSENT,
  ],
  // "Not confirmed" is not "confirmed".
  [phrases('not, never, nicht, non, pas, no, niet, não'), undefined],
  [
    phrases(`user, human, active, enabled, employed, employee, current, hired, full time, part time, permanent,
      temporary, contractor, intern, probation, member, owner, admin, attending, going, checked in,
      registered, confirmed, accepted, approved, complete*, valid, paid, pending, free, yes, true, ok,
      aktiv, bezahlt, ausstehend, bestätigt, angemeldet, zugesagt, ja, actif, payé*, confirmé*, inscrit*,
      validé*, oui, activo, activa, pagad*, confirmad*, attiv*, pagat*, ativ*, actief, betaald,
      在籍*, 在職*, 在职, 재직*, работает`),
    null,
  ],
];

const NO = /^(?:false|no|n|0|falsch|nein|faux|non|falso|onwaar|nee)$/;
const YES = /^(?:true|yes|y|1|x|wahr|ja|vrai|oui|verdadero|si|vero|waar)$/;
/** A flag of Active Directory's `userAccountControl`. */
const ACCOUNT_DISABLED = 2;

/** The reason for leaving someone out; null if the status is fine, and undefined if it is unknown. */
type Rule = (status: string) => string | null | undefined;

export const byPhrase: Rule = (status) => {
  const words = wordsOf(status);
  return VERDICTS.find(([pattern]) => pattern.test(words))?.[1];
};
const flag =
  (bad: RegExp, reason: string): Rule =>
  (status) => {
    const key = headingKey(status);
    if (bad.test(key)) return reason;
    return YES.test(key) || NO.test(key) ? null : byPhrase(status);
  };
/** pretix may write a status as one letter. */
const pretixStatus: Rule = (status) =>
  /^[cernp]$/i.test(status) ? (/[cer]/i.test(status) ? ABSENT : null) : byPhrase(status);

/** A day that has passed, whichever way its day and month are read. */
const leftOn: Rule = (text) => {
  const [, a, b, year] = /^(\d\d?)[./-](\d\d?)[./-](\d{4})\b/.exec(text)?.map(Number) ?? [];
  const days = year
    ? [
        [a!, b!],
        [b!, a!],
      ].flatMap(([day, month]) => (month! <= 12 ? Date.UTC(year, month! - 1, day) : []))
    : [/\b\d{4}\b/.test(text) ? Date.parse(text) : Number.NaN];
  const latest = Math.max(...days);
  // Some systems write the first day that they can for "never".
  return latest > Date.UTC(1971, 0) && latest + 24 * 3600_000 < Date.now() ? LEFT : null;
};

/** By the key of the heading. */
const RULES: [RegExp, Rule][] = [
  [
    /^approvalstatus$/,
    (status) =>
      headingKey(status) === 'approved'
        ? null
        : byPhrase(status) === ABSENT
          ? ABSENT
          : 'not approved',
  ],
  [/^(?:rsvp|attending)$/, flag(NO, ABSENT)],
  [
    /^(?:user|account|member|recipient)type(?:details)?$/,
    (status) =>
      headingKey(status) === 'guest'
        ? GUEST
        : byPhrase(status) === NOT_A_PERSON
          ? NOT_A_PERSON
          : null,
  ],
  [
    /^objectclass$/,
    (status) =>
      !/user|person|contact/i.test(status) || /computer/i.test(status) ? NOT_A_PERSON : null,
  ],
  [/^useraccountcontrol$/, (status) => (Number(status) & ACCOUNT_DISABLED ? DISABLED : null)],
  [
    /^(?:is|account|user|currently)?(?:enabled|active|aktiv|actif|activo|employed)$/,
    flag(NO, DISABLED),
  ],
  [
    /^(?:is|account|user|signin)?(?:disabled|blocked|suspended|deactivated|deleted|inactive|archived|gesperrt|deaktiviert)$|^block(?:credentials?|signin)$/,
    flag(YES, DISABLED),
  ],
  [/^(?:is|has)?(?:terminated|left|leaver|ausgetreten|ausgeschieden)$/, flag(YES, LEFT)],
  [/^(?:is)?(?:cancell?ed|refunded|void(?:ed)?|withdrawn|storniert)$/, flag(YES, ABSENT)],
  [/^(?:is)?(?:bot|serviceaccount)$/, flag(YES, NOT_A_PERSON)],
  [
    /^(?:termination|leaving|exit|separation|employmentend)date$|^dateof(?:leaving|termination)$|^last(?:workingday|dayofwork|dayworked)$|^dateleft$|^austritt(?:sdatum)?$|^datede(?:sortie|depart)$|^fechadebaja$/,
    leftOn,
  ],
];
const REMEMBERED = 1000;

/** Says why a row's person is left out, if they are. */
export class StatusCheck {
  readonly #checks: { column: number; rule: Rule; seen: Map<string, ReturnType<Rule>> }[];
  readonly #unknown = new Map<string, number>();

  constructor(
    header: string[],
    private readonly roles: Columns,
  ) {
    const keys = header.map(headingKey);
    const otherwise = keys.includes('ordercode') ? pretixStatus : byPhrase;
    this.#checks = keys
      .flatMap((key, column) => {
        const special = RULES.find(([heading]) => heading.test(key))?.[1];
        const rule = special ?? (roles.status.includes(column) ? otherwise : undefined);
        return rule ? { column, rule, seen: new Map() } : [];
      })
      .sort((one, other) => Number(one.rule === leftOn) - Number(other.rule === leftOn));
  }

  get columns(): number[] {
    return this.#checks.map(({ column }) => column);
  }

  reasonFor(cells: string[]): string | undefined {
    let isActive = false;
    const unknown: string[] = [];
    for (const { column, rule, seen } of this.#checks) {
      const status = cellText(cells, column);
      // Someone who was hired again may still have the day on which they once left.
      if (status === '' || (isActive && rule === leftOn)) continue;
      const reason = seen.has(status) ? seen.get(status) : rule(status);
      if (seen.size < REMEMBERED) seen.set(status, reason);
      if (reason) return reason;
      if (reason === undefined) unknown.push(status);
      else isActive ||= rule === byPhrase;
    }
    if (this.roles.email.some((column) => /#EXT#@/i.test(cells[column] ?? ''))) return GUEST;
    for (const status of unknown) {
      const count = this.#unknown.get(status);
      if (count || this.#unknown.size < REMEMBERED) this.#unknown.set(status, (count ?? 0) + 1);
    }
    return undefined;
  }

  noteUnknown(findings: Findings): void {
    for (const [status, count] of [...this.#unknown].sort((one, other) => other[1] - one[1])) {
      const rows = count === 1 ? '1 row, which was' : `${count} rows, which were`;
      findings.note(
        `the status ${quote(status)} is not known: ${rows} imported`,
        'unknown statuses',
      );
    }
  }
}
