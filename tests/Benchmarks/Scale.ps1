# What many series cost a run, and what a long history costs a gate. Each figure is taken in a fresh pwsh.
$ErrorActionPreference = 'Stop'
$manifest = Join-Path $PSScriptRoot '../../PerfOps.psd1'
Import-Module $manifest
. (Join-Path $PSScriptRoot 'Nginx.ps1')
$pwsh, $words = @([Environment]::ProcessPath) + @(if ([Environment]::ProcessPath -like '*dotnet') { "$PSHOME/pwsh.dll" }) + '-NoProfile', '-Command'

function Invoke-Fresh([string] $Script) {
    $start = "`$WarningPreference = `$ProgressPreference = 'SilentlyContinue'; Import-Module '$manifest'; `$clock = [Diagnostics.Stopwatch]::StartNew()"
    & $pwsh @words "$start; $Script; '{0:n1} s, {1:n0} MB' -f `$clock.Elapsed.TotalSeconds, ((Get-Process -Id `$PID).PeakWorkingSet64 / 1MB)" |
        Join-String -Separator ', '
}

function Write-Plan([int] $Series, [string] $Duration, [string] $Uri) {
    $scenarios = 1..$Series | ForEach-Object { @{ Name = "s$_"; Steps = @(@{ Path = "/$_" }) } }
    @{ Name = 'api'; BaseUri = $Uri; Rate = 1000; Duration = $Duration; Scenarios = @($scenarios); Thresholds = @(@{ Rule = 'p99 < 5s'; AbortAfter = 3 }) } |
        ConvertTo-Json -Depth 9 | Set-Content "$TestDrive/api.perf.json"
    "$TestDrive/api.perf.json"
}

Use-Nginx {
    param($nginx)
    foreach ($series in 1, 1000, 5000) {
        # The live page is watched by a viewer that asks for each update for as long as the run lasts.
        $viewer = Start-ThreadJob { Start-Sleep 5; & { do { curl --silent --fail --max-time 20 http://127.0.0.1:24599/next } while ($LASTEXITCODE -eq 0) } | Measure-Object -Character }
        $run = "Invoke-PerfScenario '$(Write-Plan $series 40s $nginx.Uri)' -WarmUp 2s -Dashboard 24599 -OutFile '$TestDrive/result.json' 6> `$null"
        '{0:n0} series: {1}; the viewer read {2:n0} characters' -f $series, (Invoke-Fresh "'p99 {0:n2} ms' -f ($run).Total.P99Ms"), ($viewer | Receive-Job -Wait).Characters
    }

    # Each stored run is a copy of a real one of ten series, compared with its history, under another id and time.
    $plan = Write-Plan 10 3s $nginx.Uri
    1..2 | ForEach-Object { $null = Invoke-PerfGate $plan -History "$TestDrive/seed" -MaxRepeat 1 -Advisory -WarningAction Ignore 6> $null }
    $text = Get-Content (Get-ChildItem "$TestDrive/seed")[-1] -Raw
    $stored = ($text | ConvertFrom-Json -DateKind String).runs[0]
    foreach ($count in 10, 10000) {
        $folder = (New-Item "$TestDrive/history$count" -ItemType Directory).FullName
        foreach ($night in 1..$count) {
            $time = [DateTimeOffset]::UtcNow.AddHours(-$night).ToString('o')
            [IO.File]::WriteAllText("$folder/$night.json", $text.Replace($stored.id, "$night").Replace($stored.startedAt, $time))
        }
        $gate = Invoke-Fresh "`$null = Invoke-PerfGate '$plan' -History '$folder' -MaxRepeat 1 -Advisory -Report '$TestDrive/report.html' 6> `$null"
        '{0:n0} runs of {1:n0} KB: a gate takes {2}; the last result takes {3}' -f $count, ($text.Length / 1KB), $gate, (Invoke-Fresh "`$null = Get-PerfHistory '$folder' -Last 1")
    }
}
