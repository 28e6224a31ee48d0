// Loaded into every Node process of the benchmark's demo, and active in the backend alone.
// While a client is connected it collects garbage again and again, so that only live memory counts.
const { rmSync } = require('node:fs');
const { createServer } = require('node:net');
const { isMainThread } = require('node:worker_threads');

const PAUSE_MS = 300;

function liveBytes() {
  global.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

if (isMainThread && process.cwd().endsWith('packages/backend')) {
  process.report.excludeNetwork = true;
  const path = process.env.PERISCOPE_HEAP_SOCKET;
  process.on('exit', () => rmSync(path, { force: true }));
  createServer(socket => {
    liveBytes();
    const before = liveBytes();
    let peak = before;
    let timer;
    const sample = () => {
      peak = Math.max(peak, liveBytes());
      timer = setTimeout(sample, PAUSE_MS);
    };
    sample();
    // Pooled connections too, which keep no process alive.
    const sockets = process.report
      .getReport()
      .libuv.filter(({ type }) => type === 'tcp').length;
    socket.write(JSON.stringify([before, sockets]));
    socket.once('data', () => {
      clearTimeout(timer);
      socket.end(String(peak - before));
    });
  })
    .listen(path)
    .unref();
}
