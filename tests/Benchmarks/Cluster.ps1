# The time to merge simulated workers, and the traffic from one real agent to its coordinator at several rates.
$ErrorActionPreference = 'Stop'
$WarningPreference = $ProgressPreference = 'SilentlyContinue'
$manifest = Join-Path $PSScriptRoot '../../PerfOps.psd1'
Import-Module $manifest
. (Join-Path $PSScriptRoot 'Nginx.ps1')
. (Join-Path $PSScriptRoot '../Pester/Brokers.ps1')

function Measure-Merge([string] $Uri) {
    $null = Invoke-PerfScenario $Uri -Rate 20000 -Duration 10s -OutFile "$TestDrive/worker.json" 6>$null
    $text = Get-Content "$TestDrive/worker.json" -Raw
    $workers = 1..1000 | ForEach-Object {
        Set-Content "$TestDrive/copy.json" ($text -replace '"id": "\w+"', "`"id`": `"$_`"")
        Import-PerfResult "$TestDrive/copy.json"
    }

    # The first merges are slow while .NET compiles them.
    1..10 | ForEach-Object { $null = $workers | Merge-PerfResult -As Shards }
    125, 250, 500, 1000 | ForEach-Object {
        $some = $workers[0..($_ - 1)]
        $ms = (1..5 | ForEach-Object { (Measure-Command { $some | Merge-PerfResult -As Shards }).TotalMilliseconds } | Sort-Object)[2]
        [pscustomobject] @{ Workers = $_; 'Ms in all' = [int] $ms; 'Ms a worker' = $ms / $_ }
    }
}

function Measure-Traffic([string] $Uri, [string] $Broker) {
    $agent = Start-ThreadJob { Import-Module $using:manifest; Start-PerfAgent $using:Broker -Cluster bench -Allow 127.0.0.1 -Duration 3m }
    try {
        100, 1000, 5000, 10000, 20000 | ForEach-Object {
            $listener = Start-ThreadJob { Import-Module $using:manifest; Receive-PerfMessage $using:Broker 'perfops/bench/answers/#' -Count 9999 -Timeout 3s 3>$null }
            $result = Invoke-PerfScenario $Uri -Rate $_ -Duration 10s -Broker $Broker -Cluster bench -Agents 1 6>$null
            $bytes = ($listener | Receive-Job -Wait | Measure-Object Size -Sum).Sum
            [pscustomobject] @{ 'Rate asked' = $_; Requests = $result.Total.Count; 'KB a second' = $bytes / 1KB / 10 }
        }
    }
    finally {
        $agent | Stop-Job
    }
}

Use-Nginx {
    param($nginx)
    $mosquitto = Start-Broker mosquitto
    try {
        Measure-Traffic $nginx.Uri $mosquitto.Uri | Format-Table
    }
    finally {
        Stop-Broker $mosquitto
    }
    Measure-Merge $nginx.Uri | Format-Table
}
