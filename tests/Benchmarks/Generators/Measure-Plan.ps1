# One round of one plan in this fresh pwsh: its first ten seconds, ten more to settle, and then the steady state.
param(
    [string] $Plan, [string] $Uri, [int] $Seconds,
    [string] $Engine = 'Auto', [string] $HttpVersion = '1.1', [switch] $Portable, [switch] $KeepBodies, [int] $Dashboard
)

$ErrorActionPreference = 'Stop'
$WarningPreference = $ProgressPreference = 'SilentlyContinue'
[AppContext]::SetSwitch('PerfOps.PortablePoller', $Portable)
Import-Module (Join-Path $PSScriptRoot '../../../PerfOps.psd1')

function Measure-Run([int] $Duration) {
    $before = [Environment]::CpuUsage.TotalTime
    $settings = @{ BaseUri = $Uri; Users = 64; Duration = $Duration; Engine = $Engine; HttpVersion = $HttpVersion }
    if ($Dashboard) {
        $settings.Dashboard = $Dashboard
    }
    $total = (Invoke-PerfScenario "$PSScriptRoot/$Plan.perf.psd1" @settings -SkipCertificateCheck -KeepBodies:$KeepBodies 6>$null).Total
    if ($total.Failed) {
        throw "$($total.Failed) requests of $Plan failed."
    }
    @{ Rate = $total.Ok / ([Environment]::CpuUsage.TotalTime - $before).TotalSeconds; Rps = $total.Rps }
}

$first = Measure-Run 10
$null = Measure-Run 10
(Measure-Run $Seconds) + @{ FirstRate = $first.Rate } | ConvertTo-Json -Compress
