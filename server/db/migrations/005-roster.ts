import type { Database } from '../schema.js';

const BASE64URL = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_';
/** A credential lasts two epochs, of 90 days at most. */
const LONGEST_CREDENTIAL_MS = 181 * 24 * 3600 * 1000;

/**
 * Earlier versions took a key in any of its four spellings. A device that had respelt the key of
 * another, present or revoked, goes. Any other gets the one spelling with its next bundle.
 */
function respellKeys(dialect: Database['dialect']): string {
  const find = dialect === 'sqlite' ? 'instr' : 'strpos';
  const plain = (table: string): string => `(substr(${table}.public_key, 1, 42) || substr(
    '${BASE64URL}', (${find}('${BASE64URL}', substr(${table}.public_key, 43)) - 1) / 4 * 4 + 1, 1))`;
  const respelt = (table: string): string => `${table}.public_key <> ${plain(table)}`;
  return `
    insert into revoked_keys (public_key, expires_at)
      select ${plain('old')}, 0 from revoked_keys as old
      where ${respelt('old')} and ${plain('old')} not in (select public_key from devices)
      on conflict do nothing;
    insert into revoked_keys (public_key, expires_at)
      select public_key, seen_at + ${LONGEST_CREDENTIAL_MS} from devices where ${respelt('devices')}
      on conflict do nothing;
    delete from devices where ${respelt('devices')} and (
      ${plain('devices')} in (select public_key from revoked_keys)
      or exists (
        select 1 from devices as other
        where other.id <> devices.id and ${plain('other')} = ${plain('devices')}));
    update devices set public_key = ${plain('devices')} where ${respelt('devices')}`;
}

export function roster(dialect: Database['dialect']): string {
  return `
    alter table people add column address text;
    alter table people add column company text;
    create index people_address on people (address) where address is not null;
    create table suspensions (
      person integer primary key references people (no) on delete cascade,
      cause text not null, source text, since bigint not null);
    create table departed (
      hash text not null, person integer not null, barred integer not null,
      primary key (hash, person));
    create index departed_person on departed (person);
    create table departed_ties (a integer not null, b integer not null, primary key (a, b));
    create table withdrawn (mark text primary key);
    create table unprinted (person integer primary key references people (no) on delete cascade);
    create index removed_ties_b on removed_ties (b);
    alter table revoked_keys add column person integer references people (no) on delete set null;
    create index revoked_keys_person on revoked_keys (person);
    create index revoked_keys_expiry on revoked_keys (expires_at);
    ${respellKeys(dialect)}`;
}
