// Node loads this before a service that PerfOps starts. It does nothing until a file named start appears in the folder
// beside it. It then runs V8's profilers until a file named stop appears, and writes what they saw.
'use strict';

const fs = require('fs');
const path = require('path');

const folder = path.join(__dirname, 'control');
const allocationInterval = 256 * 1024;
let session;

function write(state, text = '') {
  const file = path.join(folder, `${process.pid}.${state}`);
  fs.writeFileSync(`${file}.part`, text);
  fs.renameSync(`${file}.part`, file);
}

// A session inside the process answers before the call returns.
function ask(method, parameters) {
  let answer;
  session.post(method, parameters, (_, result) => (answer = result));
  return answer;
}

function start() {
  session = new (require('inspector').Session)();
  session.connect();
  ask('HeapProfiler.startSampling', {
    samplingInterval: allocationInterval,
    includeObjectsCollectedByMajorGC: true,
    includeObjectsCollectedByMinorGC: true,
  });
  ask('Profiler.enable');
  ask('Profiler.setSamplingInterval', { interval: 500 });
  ask('Profiler.start');
  write('started');
}

function stop() {
  const heap = ask('HeapProfiler.stopSampling')?.profile.head;
  const cpu = ask('Profiler.stop')?.profile;
  session.disconnect();
  session = null;
  write('json', JSON.stringify({ cpu, heap }));
}

function safely(work) {
  try {
    work();
  } catch {
    // The service must run as it would without this file, as it does where it may not write to the folder.
  }
}

safely(() => {
  if (require('worker_threads').isMainThread) {
    fs.watch(folder, (_, name) => safely(() => (name === 'start' && session === undefined ? start() : name === 'stop' && session && stop())))
      .on('error', () => {})
      .unref();
    write('ready');

    // V8 then keeps the lines of optimised code, and with them the names of the functions that it has inlined.
    require('v8').setFlagsFromString('--detailed-line-info');
  }
});
