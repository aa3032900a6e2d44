const shared = {
  testEnvironment: 'node',
  transform: { '\\.(ts|m?js)$': ['@swc/jest', { jsc: { target: 'es2022' } }] },
  // Jest cannot load ES modules on Node 20, so the packages that ship nothing else are transformed too.
  transformIgnorePatterns: ['/node_modules/(?!(aedes|get-port|jose|p-map)/)'],
  setupFiles: ['<rootDir>/test/support/environment.ts'],
};

export default {
  testTimeout: 60_000,
  // Most system tests wait on other processes, so two run well on two cores. A worker that has grown large gets slow.
  maxWorkers: 2,
  workerIdleMemoryLimit: '700MB',
  projects: [
    {
      ...shared,
      displayName: 'unit',
      testMatch: ['<rootDir>/test/unit/**/*.test.ts'],
      // Looking up a global is slow in Jest's sandbox, so each module is handed the common ones as parameters. Number
      // and Symbol cannot be, because readable-stream declares its own.
      sandboxInjectedGlobals: ['Array', 'Infinity', 'JSON', 'Map', 'Math', 'Object', 'Reflect'],
    },
    {
      ...shared,
      displayName: 'system',
      testMatch: ['<rootDir>/test/system/**/*.test.ts'],
      globalSetup: '<rootDir>/test/support/global-setup.ts',
      globalTeardown: '<rootDir>/test/support/global-teardown.ts',
    },
  ],
};
