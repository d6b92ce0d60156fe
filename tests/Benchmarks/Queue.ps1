# Throughput on RabbitMQ beside a bare loop on the same client, in alternating rounds, and the threads of many slow clients.
param([int] $Rounds = 5)

$ErrorActionPreference = 'Stop'
$WarningPreference = $ProgressPreference = 'SilentlyContinue'
Import-Module (Join-Path $PSScriptRoot '../../PerfOps.psd1')
. (Join-Path $PSScriptRoot '../Pester/Brokers.ps1')
$rabbit = Start-Broker rabbitmq
try {
    $pairs = 1..$Rounds | ForEach-Object {
        $bare = [double] (dotnet $testBrokers bare $rabbit.Uri 0:0:5)
        $ours = (Invoke-PerfQueue $rabbit.Uri -WarmUp 2s -Duration 5s 6>$null).Series[-1].Rps
        [pscustomobject] @{ 'Bare /s' = $bare; 'PerfOps /s' = $ours; Ratio = $ours / $bare }
    }
    $pairs | Format-Table
    'Median ratio: {0:n2}' -f ($pairs.Ratio | Sort-Object)[[math]::Floor($Rounds / 2)]

    $self = $PID
    $threads = { @{ threads = [Diagnostics.Process]::GetProcessById($using:self).Threads.Count } }
    $many = Invoke-PerfQueue $rabbit.Uri -Queue 'device-{1..1000}' -Producers 1000 -Consumers 1000 -Interval 2s -Duration 10s -Watch $threads 6>$null
    '1,000 producers and 1,000 consumers: {0}, on at most {1} threads' -f $many.Messages, $many.Metrics.Where({ $_.Metric -eq 'threads_max' }).Value
}
finally {
    Stop-Broker $rabbit
}
