# The memory that a flood of spans takes. A service answers each traced request with as many queries as it is told to.
$ErrorActionPreference = 'Stop'
$manifest = Join-Path $PSScriptRoot '../../PerfOps.psd1'
$pwsh, $words = @([Environment]::ProcessPath) + @(if ([Environment]::ProcessPath -like '*dotnet') { "$PSHOME/pwsh.dll" }) + '-NoProfile', '-Command'
Set-Location ([IO.Directory]::CreateTempSubdirectory('perfops-spans').FullName)

# It sends them after its last traced request, so that their number does not depend on how many requests there were.
Set-Content flood.js @'
const traces = [];
const id = (number) => number.toString(16).padStart(16, '0');
let timer;
async function flood() {
  const each = Math.ceil(process.argv[2] / traces.length);
  for (const [, traceId, parentSpanId] of traces.splice(0)) {
    for (let first = 2; first < each + 2; first += 512) {
      const spans = Array.from({ length: Math.min(512, each + 2 - first) }, (_, index) => ({
        traceId, spanId: id(first + index), parentSpanId: id(1), kind: 3, name: 'query',
        startTimeUnixNano: `${1e15 + (first + index) * 1000}`, endTimeUnixNano: `${1e15 + (first + index) * 1000 + 500}`,
        attributes: [{ key: 'db.statement', value: { stringValue: `select * from t${index % 20} where id = ${first + index}` } }],
      }));
      if (first === 2) spans.push({ traceId, spanId: id(1), parentSpanId, kind: 2, startTimeUnixNano: `${1e15}`, endTimeUnixNano: `${1e15 + 1e9}` });
      const body = JSON.stringify({ resourceSpans: [{ scopeSpans: [{ spans }] }] });
      await (await fetch(process.env.OTEL_EXPORTER_OTLP_TRACES_ENDPOINT, { method: 'POST', headers: { 'content-type': 'application/json' }, body })).text();
    }
  }
  require('fs').writeFileSync('sent', 'all');
}
require('http').createServer((request, reply) => {
  if (request.headers.traceparent) traces.push(request.headers.traceparent.split('-'));
  clearTimeout(timer);
  timer = traces.length ? setTimeout(flood, 200) : null;
  reply.end('ok');
}).listen(process.env.PORT, '127.0.0.1');
'@

foreach ($count in 1000, 1000000) {
    Remove-Item sent -ErrorAction Ignore
    @{ Service = @{ Start = "node flood.js $count" }; Users = 1; Iterations = 100; Thresholds = 'queries > 0'; Scenarios = @{ Steps = @{ Path = '/' } } } |
        ConvertTo-Json -Depth 9 | Set-Content flood.perf.json
    $figures = & $pwsh @words @"
`$ProgressPreference = 'SilentlyContinue'; Import-Module '$manifest'; `$result = Invoke-PerfScenario flood.perf.json -WarningAction Ignore
'{0:n0} queries a request, {1:n0}% of the requests traced, {2:n0} MB at the peak' -f `$result.Checks[0].Actual, `$result.Work[0].TracedPercent, ((Get-Process -Id `$PID).PeakWorkingSet64 / 1MB)
"@
    '{0:n0} spans, {1} sent: {2}' -f $count, ((Test-Path sent) ? 'all' : 'not all'), "$figures"
}

