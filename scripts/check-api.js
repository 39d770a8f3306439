// Compares each entry point with its report in api/. With --update it rewrites the reports.
const { execFileSync } = require('node:child_process');
const path = require('node:path');
const { Extractor, ExtractorConfig } = require('@microsoft/api-extractor');
const packageJson = require('../package.json');

const root = path.join(__dirname, '..');
const isUpdate = process.argv.includes('--update');

execFileSync(process.execPath, [path.join(__dirname, 'build.js')], { stdio: 'inherit' });

for (const [entry, { types }] of Object.entries(packageJson.exports)) {
  if (!types) continue;
  const config = ExtractorConfig.prepare({
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: path.join(root, types),
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          files: [types],
          compilerOptions: { module: 'node16', target: 'es2023', types: ['node'] },
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: path.posix.join('flatsat', entry).replace('/', '-'),
        reportFolder: path.join(root, 'api'),
        reportTempFolder: path.join(root, '.cache', 'api'),
        // Base classes and the types of other entry points are part of what users rely on.
        includeForgottenExports: true,
      },
      messages: {
        compilerMessageReporting: { default: { logLevel: 'error' } },
        extractorMessageReporting: {
          default: { logLevel: 'error' },
          'ae-forgotten-export': { logLevel: 'none' },
          'ae-missing-release-tag': { logLevel: 'none' },
        },
      },
    },
    packageJsonFullPath: path.join(root, 'package.json'),
  });
  const result = Extractor.invoke(config, {
    localBuild: isUpdate,
    messageCallback: (message) => (message.handled = message.logLevel === 'info'),
  });
  if (!result.succeeded) {
    console.error(`The API of ${entry} has a problem, or has changed. After a change, run: npm run api`);
    process.exitCode = 1;
  }
}
