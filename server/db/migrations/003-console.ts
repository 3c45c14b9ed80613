export function operators(): string {
  return `
    create table console_tokens (
      token_hash text primary key, kind text not null, operator text not null,
      expires_at bigint not null);
    create table actions (
      no integer primary key, taken_at bigint not null, via text not null, operator text not null,
      kind text not null, person integer, detail text not null);
    create table erased_aliases (hash text primary key, id_hash text not null);
    create index people_joined on people (id) where joined_at is not null`;
}
