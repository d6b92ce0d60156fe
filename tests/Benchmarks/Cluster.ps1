# The time to merge simulated workers, and the traffic from one real agent to its coordinator at several rates.
param([Parameter(Mandatory)] [string] $Scratch)

$ErrorActionPreference = 'Stop'
$WarningPreference = $ProgressPreference = 'SilentlyContinue'
$manifest = Join-Path $PSScriptRoot '../../PerfOps.psd1'
Import-Module $manifest
. (Join-Path $PSScriptRoot '../Pester/Brokers.ps1')
$server = Start-PerfDemoServer

$null = Invoke-PerfScenario "$server/tail" -Rate 1000 -Duration 10s -OutFile "$Scratch/worker.json" 6>$null
$text = Get-Content "$Scratch/worker.json" -Raw
$workers = 1..1000 | ForEach-Object {
    Set-Content "$Scratch/copy.json" ($text -replace '"id": "\w+"', "`"id`": `"$_`"")
    Import-PerfResult "$Scratch/copy.json"
}
125, 250, 500, 1000 | ForEach-Object {
    $some = $workers[0..($_ - 1)]
    $ms = (1..5 | ForEach-Object { (Measure-Command { $some | Merge-PerfResult -As Shards }).TotalMilliseconds } | Sort-Object)[2]
    [pscustomobject] @{ Workers = $_; Ms = $ms; 'Ms a worker' = $ms / $_ }
} | Format-Table

$mosquitto = Start-Broker mosquitto
$agent = Start-ThreadJob { Import-Module $using:manifest; Start-PerfAgent $using:mosquitto.Uri -Cluster bench -Allow 127.0.0.1 -Duration 3m }
try {
    100, 1000, 10000 | ForEach-Object {
        $listener = Start-ThreadJob { Import-Module $using:manifest; Receive-PerfMessage $using:mosquitto.Uri 'perfops/bench/answers/#' -Count 9999 -Timeout 3s 3>$null }
        $result = Invoke-PerfScenario "$server/tail" -Rate $_ -Duration 10s -Broker $mosquitto.Uri -Cluster bench -Agents 1 6>$null
        $bytes = ($listener | Receive-Job -Wait | Measure-Object Size -Sum).Sum
        [pscustomobject] @{ Rate = $_; Requests = $result.Total.Count; 'KB a second' = $bytes / 1KB / 10 }
    } | Format-Table
}
finally {
    $agent | Stop-Job
    Stop-Broker $mosquitto
}
