// Everything that a program can be written against, a line each.
import { createProgram } from '../../cli/program.js';
import * as library from '../../client/index.js';
import { createRoutes } from '../../server/http/routes.js';

function membersOf(name, holder, builtIn) {
  const own = Object.getOwnPropertyNames(holder).filter((key) => !builtIn.includes(key));
  return own.map((key) => `export ${name}.${key}`);
}

function exportsOf(client) {
  const { SoPaLClient } = library;
  return [
    ...Object.keys(library).map((name) => `export ${name}`),
    ...membersOf('SoPaLClient', SoPaLClient, ['length', 'name', 'prototype']),
    ...membersOf('client', Object.getPrototypeOf(SoPaLClient.prototype), [
      'constructor',
      'membership',
    ]),
    ...membersOf('client', client, []),
    ...membersOf('client.account', Object.getPrototypeOf(client.account), ['constructor']),
  ];
}

/** Each command, argument and option. A flag's value and what is required are part of the line. */
export function commandsOf(command = createProgram(), path = 'social-pal') {
  const shape = ({ required, variadic }) =>
    `${required ? 'required' : 'optional'}${variadic ? ' list' : ''}`;
  return [
    `command ${path}`,
    ...command.registeredArguments.map(
      (argument, i) => `argument ${path} ${i + 1}: ${shape(argument)}`,
    ),
    ...command.options.map(
      ({ long, required, optional }) =>
        `option ${path} ${long}${required || optional ? ' VALUE' : ''}`,
    ),
    ...command.commands.flatMap((child) => commandsOf(child, `${path} ${child.name()}`)),
  ];
}

/** The console's own calls, which are a level further down, are no interface. */
export function routesOf(context) {
  const layers = createRoutes(context, context.routers, {}).router.stack.flatMap(
    (layer) => layer.handle.stack ?? [layer],
  );
  return layers.flatMap(({ route }) =>
    Object.keys(route?.methods ?? {}).flatMap((method) =>
      [route.path].flat().map((path) => `route ${method.toUpperCase()} ${path}`),
    ),
  );
}

export function listInterface(client, context) {
  const apps = context.apps.map(({ name }) => `app ${name}`);
  return [
    ...new Set([...exportsOf(client), ...commandsOf(), ...routesOf(context), ...apps]),
  ].sort();
}
