# How long the reports of two large results take to write, and how large they are, beside writing the result itself.
param([Parameter(Mandatory)] [string] $Scratch)

$ErrorActionPreference = 'Stop'
$WarningPreference = $ProgressPreference = 'SilentlyContinue'
Import-Module (Join-Path $PSScriptRoot '../../PerfOps.psd1')
$step = { $_.LatencyMs = 20 * [math]::Exp(5 * [math]::Pow([random]::Shared.NextDouble(), 4)) }

$scenarios = 1..200 | ForEach-Object { New-PerfScenario "endpoint$_" $step }
$before, $after = 1..2 | ForEach-Object { $scenarios | Invoke-PerfScenario -Users 2 -Iterations 60000 -Repeat 3 }
$wide = $after | Test-PerfTolerance 'p95 < 1s', 'errors < 1%' | Compare-PerfBaseline $before

# A timeline never has over 300 slices, so a short run's, repeated and stretched, is as large as that of eight hours.
$null = New-PerfScenario soak $step | Invoke-PerfScenario -Users 2 -Duration 5s -OutFile "$Scratch/long.json"
$stored = Get-Content "$Scratch/long.json" -Raw | ConvertFrom-Json -AsHashtable
$slice = $stored.runs[0].timeline[2]
$stored.runs[0].timeline = foreach ($index in 0..299) {
    $copy = @{} + $slice
    $copy.start, $copy.seconds = ($index * 96), 96
    $copy
}
$stored | ConvertTo-Json -Depth 20 | Set-Content "$Scratch/long.json"
$long = Import-PerfResult "$Scratch/long.json" | Test-PerfTolerance 'p95 < 1s'

([ordered] @{ '200 series' = $wide; 'Eight hours' = $long }).GetEnumerator() | ForEach-Object {
    $name, $result = $_.Key, $_.Value
    $peer = (Measure-Command { $result | Export-PerfResult "$Scratch/peer.json" }).TotalSeconds
    foreach ($extension in 'html', 'xlsx', 'md', 'xml', 'csv', 'json', 'txt', 'svg') {
        $seconds = (Measure-Command { $result | Export-PerfReport "$Scratch/bench.$extension" }).TotalSeconds
        [pscustomobject] @{
            Result = $name; Format = $extension; Seconds = $seconds
            'Times Export-PerfResult' = $seconds / $peer; MB = (Get-Item "$Scratch/bench.$extension").Length / 1MB
        }
    }
} | Format-Table
