import type { Database } from '../schema.js';

export function core(dialect: Database['dialect']): string {
  const clustered = dialect === 'sqlite' ? 'without rowid' : '';
  const person = 'integer references people (no) on delete cascade';
  // Ties have no foreign keys, which would slow an import severalfold. Erasure deletes them itself.
  return `
    create table people (
      no integer primary key, id text not null unique, name text, joined_at bigint);
    create table identifiers (hash text primary key, person ${person} not null) ${clustered};
    create index identifiers_person on identifiers (person);
    create table erased (hash text primary key);
    create table sources (
      no integer primary key, kind text not null, name text not null, unique (kind, name));
    create table ties (
      a integer not null, b integer not null, source integer not null,
      primary key (a, b, source)) ${clustered};
    create index ties_b on ties (b);
    create table removed_ties (a ${person} not null, b ${person} not null, primary key (a, b));
    create table confirmations (
      person ${person} not null, other ${person} not null, expires_at bigint not null,
      primary key (person, other));
    create table proposals (
      a ${person} not null, b ${person} not null, kiosk text not null, expires_at bigint not null,
      primary key (a, b));
    create table devices (
      id text primary key, kind text not null, person ${person}, name text not null,
      public_key text not null unique, token_hash text not null unique,
      created_at bigint not null, seen_at bigint not null);
    create index devices_person on devices (person);
    create table revoked_keys (public_key text primary key, expires_at bigint not null);
    create table invites (
      token_hash text primary key, person ${person}, kiosk text,
      expires_at bigint not null, used_at bigint);
    create index invites_person on invites (person);
    create table items (
      app text not null, person ${person} not null, value text not null,
      primary key (person, app));
    create table changes (seq bigint primary key, list text not null)`;
}
