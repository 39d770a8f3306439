// Each layer may import only those before it.
const layers = ['board', 'adcs', 'ops', 'link', 'console', 'cli'];

const forbid = (name, from, to) => ({ name, severity: 'error', from, to });

module.exports = {
  forbidden: [
    forbid('no-cycles', {}, { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } }),
    forbid('unresolved', {}, { couldNotResolve: true }),
    forbid('no-dev-dependencies', {}, { dependencyTypes: ['npm-dev', 'npm-no-pkg'] }),
    forbid('protos-stand-alone', { path: '^protos/' }, { path: '^(managers|src)/' }),
    forbid('managers-import-protos-only', { path: '^managers/' }, { path: '^src/' }),
    forbid(
      'foundations-know-no-layer',
      { path: '^src/(math|linux|orbit)/' },
      { path: `^(managers|src/(sim|${layers.join('|')}))/` },
    ),
    ...layers
      .slice(0, -1)
      .map((layer, index) =>
        forbid(
          `${layer}-imports-downwards`,
          { path: `^src/${layer}/` },
          { path: `^src/(${layers.slice(index + 1).join('|')})/` },
        ),
      ),
    forbid('flight-code-never-simulates', { path: '^src/(board|adcs|ops|link)/' }, { path: '^src/sim/' }),
    forbid('simulator-has-no-front-end', { path: '^src/sim/' }, { path: '^src/(console|cli)/' }),
    forbid('models-share-nothing-with-managers', { path: '^src/sim/chips/' }, { path: '^managers/' }),
    forbid('addons-stay-in-linux', { pathNot: '^src/linux/' }, { path: 'node_modules/(i2c-bus|onoff)/' }),
    forbid(
      'main-entry-stays-small',
      { path: '^src/index\\.ts$' },
      { path: '^src/(sim|orbit|ops|link|console|cli)/', reachable: true },
    ),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    preserveSymlinks: true,
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['require', 'node', 'default', 'types'],
      mainFields: ['main', 'types'],
    },
  },
};
