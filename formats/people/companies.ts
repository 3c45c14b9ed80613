import { quote } from '../findings.js';
import { headingKey } from '../headings.js';
import type { People } from './people.js';
import { isPlaceholder } from './shared.js';

const LEGAL_FORM =
  /(?:[ ,]+(?:inc|incorporated|llc|llp|ltd|limited|plc|corp|corporation|co|gmbh|mbh|ag|kg|se|ug|e\.? ?v|s\.?a|s\.?a\.?s|sarl|s\.?l|s\.?r\.?l|s\.?p\.?a|b\.?v|n\.?v|ab|oy|a\/?s|pty|&)\.?)+$/i;
/** What people write who have no company. It makes no colleagues. */
const NO_COMPANY =
  /^(?:self|selfemployed|myself|me|freelancer?|independent(?:researcher|consultant|artist)?|individual|private?|privatperson|personal|student|studentin|retired|unemployed|unaffiliated|home|other|no|na|nil|nocompany|keine?|selbst(?:st)?andig|freiberuflich|independante?|particulier|aucune?|autonomo|zzp|)$/;

/** Ties those who give the same company, whatever its capitals, accents and legal form. */
export function tieCompanies(people: People): void {
  const companies = new Map<string, { name: string; members: number[] }>();
  for (let person = 0; person < people.ids.length; person++) {
    const name = people.companies.at(person) ?? '';
    const key = headingKey(name.replace(LEGAL_FORM, '').replace(/^the /i, ''));
    if (NO_COMPANY.test(key) || isPlaceholder(name)) continue;
    if (!companies.has(key)) companies.set(key, { name, members: [] });
    companies.get(key)!.members.push(person);
  }
  for (const { name, members } of companies.values()) {
    people.tieTogether(members, () => `the company ${quote(name)}`);
  }
}
