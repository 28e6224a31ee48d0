import { TestPortal } from './TestPortal';

// A portal in a process of its own, which a test can kill. Its one argument is its options, as JSON.
TestPortal.start(JSON.parse(process.argv[2])).catch(error => {
  process.stderr.write(`${error}\n`);
  process.exit(1);
});
