// Runs the built Linux layer on real drivers. The tests of each file run in order and build on each other.
const tests = ['./i2c', './gpio', './watchdog'].flatMap((file) => Object.entries(require(file)));

async function main() {
  console.log(`Linux ${require('node:os').release()}, Node ${process.version}`);
  let failed = 0;
  for (const [name, test] of tests) {
    try {
      await test();
      console.log(`ok    ${name}`);
    } catch (error) {
      failed++;
      console.log(`FAIL  ${name}\n${error.stack}`);
    }
  }
  console.log(`${tests.length - failed} passed, ${failed} failed`);
}

main().then(() => process.exit());
