# Pacing, memory and start-up, against nginx and Node. Each figure is taken in a fresh pwsh.
$ErrorActionPreference = 'Stop'
$manifest = Join-Path $PSScriptRoot '../../PerfOps.psd1'
Import-Module $manifest
. (Join-Path $PSScriptRoot 'Nginx.ps1')
. (Join-Path $PSScriptRoot '../Pester/NodeServer.ps1')
$pwsh, $words = @([Environment]::ProcessPath) + @(if ([Environment]::ProcessPath -like '*dotnet') { "$PSHOME/pwsh.dll" }) + '-NoProfile', '-Command'

function Invoke-Fresh([string] $Script) {
    $start = "`$WarningPreference = `$ProgressPreference = 'SilentlyContinue'; `$u = '$($nginx.Uri)'; `$clock = [Diagnostics.Stopwatch]::StartNew()"
    & $pwsh @words "$start; Import-Module '$manifest'; $Script"
}
function Get-Median([string] $Script) { (1..5 | ForEach-Object { [double] (Invoke-Fresh $Script) } | Sort-Object)[2] }
$peak = '[int] ((Get-Process -Id $PID).PeakWorkingSet64 / 1MB)'

Use-Nginx -Tls {
    param($nginx)
    'Import-Module: {0:n0} ms' -f (Get-Median '$clock.Elapsed.TotalMilliseconds')
    'A 1 s run: {0:n2} s' -f (Get-Median '$clock.Restart(); $null = Invoke-PerfScenario $u -Rate 10 -Duration 1s; $clock.Elapsed.TotalSeconds')
    Invoke-Fresh '$r = Invoke-PerfScenario $u -Rate 20000 -Duration 10s; $lag = $r.Metrics.Where({ $_.Metric -eq "lag_p99" }).Value; "20,000 a second: $($r.Total.Rps) achieved, p99 $($r.Total.P99Ms) ms, of lag $lag ms"'
    foreach ($engine in 'Auto', 'General') {
        Invoke-Fresh (@'
$null = Invoke-PerfScenario $u -Rate 200 -Duration 2s -Engine ENGINE
$before = [Environment]::CpuUsage.TotalTime
$lag = (Invoke-PerfScenario $u -Rate 200 -Duration 5s -Engine ENGINE).Metrics.Where({ $_.Metric -eq 'lag_p50' }).Value
'200 a second, ENGINE: median lag {0:n3} ms, {1:p1} of a core' -f $lag, (([Environment]::CpuUsage.TotalTime - $before).TotalSeconds / 5)
'@ -creplace 'ENGINE', $engine)
    }
    '10,000 users with think time: {0} MB' -f (Invoke-Fresh "`$null = New-PerfScenario s (New-PerfStep -Path `$u -ThinkTime 1s..3s) | Invoke-PerfScenario -Users 10000 -Duration 10s; $peak")

    # Each reply trickles in over seconds, so every user holds a connection of its own. Only connections to a name share
    # their TLS settings in .NET.
    foreach ($server in 'localhost', '127.0.0.1') {
        Invoke-Fresh (@'
$r = Invoke-PerfScenario URL/slow -SkipCertificateCheck -Users 10000 -Duration 30s -Timeout 60s
"10,000 TLS connections to URL, {0} of {1} requests failed: {2} MB" -f $r.Total.Failed, $r.Total.Count, PEAK
'@ -creplace 'URL', $nginx.TlsUri.Replace('127.0.0.1', $server) -creplace 'PEAK', "($peak)")
    }

    $rows = [Linq.Enumerable]::Range(1, 1000000).ForEach({ "$_,user$_@example.com,password-$_,region-$($_ % 9)" })
    [IO.File]::WriteAllLines("$TestDrive/feed.csv", [string[]] (, 'id,email,password,region' + $rows))
    $fed = "New-PerfScenario s (New-PerfStep a ""`$u/{{id}}"") -Feed '$TestDrive/feed.csv'"
    'A feed of a million rows: {0} MB' -f (Invoke-Fresh "`$null = $fed | Invoke-PerfScenario -Users 64 -Duration 5s; $peak")
    foreach ($count in 100000, 1000000) {
        '{0:n0} requests: {1} MB' -f $count, (Invoke-Fresh "`$null = Invoke-PerfScenario `$u -Users 64 -Iterations $count; $peak")
    }
}

if (-not $skipNode) {
    $node = Start-NodeServer
    try {
        Invoke-Fresh (@'
$step = New-PerfStep -WebSocket URL/chat -Send 'ping {{uuid}}' -Until 'body contains pong' -ThinkTime 1s..3s
$r = New-PerfScenario s $step | Invoke-PerfScenario -Users 5000 -Duration 30s
$opened = (Invoke-RestMethod URL/counts -NoProxy).'ws open'
"{0:n0} WebSockets, {1} of {2} round trips failed: {3} MB" -f $opened, $r.Total.Failed, $r.Total.Count, PEAK
'@ -creplace 'URL', $node.Uri -creplace 'PEAK', "($peak)")
    }
    finally {
        $node.Process.Kill()
    }
}
