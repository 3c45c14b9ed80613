export function phones(): string {
  return `
    create table servers (
      id text primary key, machine text not null, pid integer not null, address text not null,
      relay integer not null, started_at bigint not null, seen_at bigint not null);
    create table places (code text primary key, name text not null, folded text not null unique);
    create table outbox (
      person integer primary key references people (no) on delete cascade,
      asked integer not null, tries integer not null, due_at bigint not null);
    create index outbox_order on outbox (asked desc, person);
    create table mailings (
      person integer primary key references people (no) on delete cascade,
      state text not null, problem text not null, tried_at bigint not null)`;
}
