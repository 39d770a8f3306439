const shared = {
  transform: { '\\.ts$': ['ts-jest', { diagnostics: false }] },
  roots: ['<rootDir>/test'],
  // Look-ups of globals are slow inside jest's sandbox, and the simulator makes millions.
  sandboxInjectedGlobals: ['Math', 'Number', 'Promise', 'Uint8Array', 'Float64Array', 'Array', 'Object'],
};

module.exports = {
  maxWorkers: '100%',
  testTimeout: 60_000,
  projects: [
    { ...shared, displayName: 'quick', testMatch: ['**/*.test.ts'] },
    // Slow tests with real processes, real time or a browser.
    { ...shared, displayName: 'system', testMatch: ['**/*.system.ts'] },
  ],
};
