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

// The functions of the service's own files that have run, each with its text and its lines.
function ownFunctions() {
  const scripts = ask('Profiler.getBestEffortCoverage').result;
  return scripts.filter(({ url }) => url.startsWith('file:') && !url.includes('/node_modules/')).flatMap(({ url, functions }) => {
    const source = fs.readFileSync(new URL(url), 'utf8');
    const lines = new Uint32Array(source.length + 1).fill(1);
    for (let at = 0; at < source.length; at++) lines[at + 1] = lines[at] + (source[at] === '\n' ? 1 : 0);
    return functions.map(({ functionName, ranges: [{ startOffset, endOffset }] }) => (
      { url, functionName, text: source.slice(startOffset, endOffset), first: lines[startOffset], last: lines[endOffset] }));
  });
}

// The functions that this one names, and those that they name.
function callees(caller, functions) {
  const namedIn = (callers) => {
    const words = new Set(callers.flatMap((one) => one.text.match(/[\w$]+/g) ?? []));
    return functions.filter((one) => words.has(one.functionName));
  };
  return namedIn([caller, ...namedIn([caller])]);
}

// At the top of a stack V8 gives an inlined function's line, but its caller's name and file. Where just one of the
// caller's callees has such a line, that function gets a node of its own, and its share of the samples.
function separateInlined(cpu, functions) {
  const holds = (one, line) => one.first <= line && line <= one.last;
  const owners = new Map();
  let lastId = cpu.nodes.reduce((most, node) => Math.max(most, node.id), 0);
  for (const node of cpu.nodes.filter((one) => one.positionTicks)) {
    const { url, functionName, lineNumber } = node.callFrame;
    const caller = functions.findLast((one) => one.url === url && one.functionName === functionName && holds(one, lineNumber + 1));
    if (!caller || node.positionTicks.every((tick) => holds(caller, tick.line))) continue;

    const candidates = callees(caller, functions);
    const ownerOf = (tick) => {
      if (holds(caller, tick.line)) return node.id;
      const [callee, another] = candidates.filter((one) => holds(one, tick.line));
      if (!callee || another) return node.id;
      cpu.nodes.push({ id: ++lastId, callFrame: { url: callee.url, functionName: callee.functionName }, positionTicks: [tick] });
      (node.children ??= []).push(lastId);
      return lastId;
    };
    owners.set(node.id, node.positionTicks.flatMap((tick) => Array(tick.ticks).fill(ownerOf(tick))));
    node.positionTicks = node.positionTicks.filter((tick) => holds(caller, tick.line));
  }

  // Which sample was on which line is not kept. A prime stride spreads each line evenly over the run.
  const taken = new Map();
  cpu.samples = cpu.samples.map((id) => {
    const ids = owners.get(id);
    taken.set(id, (taken.get(id) ?? 0) + 7919);
    return ids?.[taken.get(id) % ids.length] ?? id;
  });
}

function stop() {
  const heap = ask('HeapProfiler.stopSampling')?.profile.head;
  const cpu = ask('Profiler.stop')?.profile;
  safely(() => separateInlined(cpu, ownFunctions()));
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
