// Fails on a circle of imports, or on one that runs against docs/architecture.md. Types count.
// dependency-cruiser's own command refuses Node 20, and its releases for that cannot read TSX.
import { existsSync } from 'node:fs';
import { cruise } from 'dependency-cruiser';

/** A folder may import those after it. Folders in one entry may not import each other. */
const FLOORS = 'cli main web renderer preload device server|relay client formats system protocol';

/** Within server/: its own files, the console, the features, and what the features stand on. */
const SERVER_FLOORS = `[^/]+\\.ts console account phones kiosks coverage backup directory import reach sign-in
  contacts apps http graph group db`;

/** What runs wherever a device does. client/node/ is the library's platform. */
const PORTABLE = '^(device|protocol)/|^client/(?!node/|index\\.ts)';

/**
 * Rules that keep imports running down `floors`, which also rules out a circle among them.
 * @param {string} root @param {string} floors
 * @returns {import('dependency-cruiser').IForbiddenRuleType[]}
 */
function downwards(root, floors) {
  const names = floors
    .split(/\s+/)
    .flatMap((entry) => entry.split('|').map((name) => [name, entry]));
  return names.map(([name, entry], at) => {
    const below = names.slice(at).filter(([other, its]) => other === name || its !== entry);
    return {
      name: `${root}${name}-imports-downwards`,
      from: { path: `^${root}${name}(/|$)` },
      to: {
        path: `^${root}`,
        pathNot: [
          `^${root}(${below.map(([other]) => other).join('|')})(/|$)`,
          '^node_modules/',
          '^package\\.json$',
        ],
        dependencyTypesNot: ['core'],
      },
    };
  });
}

/** @type {import('dependency-cruiser').IForbiddenRuleType[]} */
const rules = [
  { name: 'no-circle', from: {}, to: { circular: true } },
  { name: 'resolvable', from: {}, to: { couldNotResolve: true } },
  ...downwards('', FLOORS),
  ...downwards('server/', SERVER_FLOORS),
  {
    name: 'server-folder-has-a-floor',
    from: { path: '^server/', pathNot: `^server/(${SERVER_FLOORS.split(/\s+/).join('|')})(/|$)` },
    to: {},
  },
  {
    name: 'pages-have-no-system',
    from: { path: '^(web|renderer|preload)/' },
    to: { path: '^system/' },
  },
  { name: 'server-is-no-client', from: { path: '^(server|relay)/' }, to: { path: '^client/' } },
  { name: 'relay-knows-only-protocol', from: { path: '^relay/' }, to: { path: '^formats/' } },
  {
    name: 'runs-without-node',
    from: {
      path: `${PORTABLE}|^(web|renderer|preload)/|^formats/identifiers`,
      pathNot: '^protocol/ciphers',
    },
    to: { dependencyTypes: ['core'] },
  },
  {
    name: 'imports-only-what-is-portable',
    from: { path: PORTABLE },
    to: {
      pathNot: [PORTABLE, '^formats/identifiers', '^node_modules/(zod|eventemitter3)/', '^crypto$'],
    },
  },
  {
    name: 'electron-stays-in-the-shell',
    from: { pathNot: '^(main/shell|preload)/' },
    to: { path: '^main/shell/|^node_modules/electron(-store)?/' },
  },
];

const { output, exitCode } = await cruise(
  FLOORS.split(/[ |]/).filter((folder) => existsSync(folder)),
  {
    validate: true,
    ruleSet: { forbidden: rules.map((rule) => ({ ...rule, severity: 'error' })) },
    // TypeScript 7 has no programming interface to parse with.
    parser: 'swc',
    doNotFollow: { path: 'node_modules' },
    // @ts-expect-error The type demands `override` too, which would replace Node's own list.
    builtInModules: { add: ['node:sqlite'] },
    outputType: 'err',
  },
  { exportsFields: ['exports'], conditionNames: ['import', 'require', 'node', 'default'] },
);
console.log(output);
process.exitCode = exitCode;
