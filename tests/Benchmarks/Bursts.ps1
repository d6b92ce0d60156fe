# Compares two servers while another process loads every core in bursts: in paired rounds, and one run after another.
param([Parameter(Mandatory)] [string] $App, [int] $Trials = 20)

$ErrorActionPreference = 'Stop'
$WarningPreference = $ProgressPreference = 'SilentlyContinue'
Import-Module (Join-Path $PSScriptRoot '../../PerfOps.psd1')
$started = [Collections.Generic.List[Diagnostics.Process]]::new()

function Start-App([string[]] $Arguments) {
    $started.Add((Start-Process dotnet (@("`"$App`"", '--Logging:LogLevel:Default=None') + $Arguments) -PassThru -NoNewWindow))
}

function Start-Server([int] $Hashes) {
    $probe = Start-PerfDemoServer
    $probe.Stop()
    Start-App '--urls', $probe.Uri, '--hashes', $Hashes
    $null = Invoke-PerfScenario "$($probe.Uri)/work" -WaitFor /work -Users 1 -Duration 5s
    $probe.Uri
}

$ways = [ordered] @{
    'Paired rounds'     = {
        Invoke-PerfComparison /work -BaselineUri $baseline -CandidateUri $args[0] -Users 1 -Metric p50 -MaxRegressionPercent 5 -MaxDuration 29s
    }
    'One after another' = {
        $before = Invoke-PerfScenario "$baseline/work" -Users 1 -Duration 3s
        Invoke-PerfScenario "$($args[0])/work" -Users 1 -Duration 3s |
            Compare-PerfBaseline $before -Metric p50 -MaxRegressionPercent 5 -Floor 0 -Method Percentage
    }
}

try {
    $baseline = Start-Server 20000
    $candidates = [ordered] @{ Identical = Start-Server 20000; '10% more work' = Start-Server 22000 }
    Start-App '--burstSeconds', ($Trials * 80)
    $outcomes = foreach ($trial in 1..$Trials) {
        foreach ($way in $ways.Keys) {
            foreach ($candidate in $candidates.Keys) {
                $watch = [Diagnostics.Stopwatch]::StartNew()
                $result = & $ways[$way] $candidates[$candidate]
                @{ Way = $way; Candidate = $candidate; Verdict = "$($result.Verdict)"; Seconds = $watch.Elapsed.TotalSeconds }
            }
        }
    }
}
finally {
    $started | ForEach-Object { $_.Kill($true) }
}

$outcomes | Group-Object Way, Candidate | ForEach-Object {
    $rows = $_.Group
    $seconds = $rows.Seconds | Measure-Object -Average -Maximum
    [pscustomobject] @{
        Way = $rows[0].Way; Candidate = $rows[0].Candidate
        Fail = @($rows.Verdict -eq 'Fail').Count; Warn = @($rows.Verdict -eq 'Warn').Count; Pass = @($rows.Verdict -eq 'Pass').Count
        'Mean s' = $seconds.Average; 'Longest s' = $seconds.Maximum
    }
} | Format-Table
