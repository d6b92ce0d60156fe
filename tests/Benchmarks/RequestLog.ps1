# What -RequestLog costs at a fixed rate, in fresh processes, and whether it has as many rows as nginx counted.
# Linux only: each side is pinned to a core.
param([int] $Rounds = 5, [int] $Rate = 20000, [int] $Seconds = 10, [string] $Scratch = [IO.Path]::GetTempPath())

$ErrorActionPreference = 'Stop'
$manifest = Join-Path $PSScriptRoot '../../PerfOps.psd1'
Import-Module $manifest
. (Join-Path $PSScriptRoot 'Nginx.ps1')
$pwsh = @([Environment]::ProcessPath) + @(if ([Environment]::ProcessPath -like '*dotnet') { "$PSHOME/pwsh.dll" })

function Measure-Run([string] $Uri, [string] $Log) {
    $option = $Log ? "-RequestLog '$Log'" : ''
    [double] (taskset -c 0 @pwsh -NoProfile -Command @"
        `$WarningPreference = `$ProgressPreference = 'SilentlyContinue'
        Import-Module '$manifest'
        `$before = [Environment]::CpuUsage.TotalTime
        `$null = Invoke-PerfScenario $Uri/ -Rate $Rate -Duration $Seconds $option 6>`$null
        ([Environment]::CpuUsage.TotalTime - `$before).TotalSeconds.ToString([cultureinfo]::InvariantCulture)
"@)
}

# nginx counts the request for its status too.
function Get-RequestCount([string] $Uri) { [long] [regex]::Match((Invoke-RestMethod "$Uri/status"), '(\d+)\s+Reading').Groups[1].Value }

Use-Nginx {
    param($nginx)
    $null = taskset -cp 1 $nginx.Process.Id
    $rows = foreach ($round in 1..$Rounds) {
        $plain = Measure-Run $nginx.Uri
        foreach ($kind in 'csv', 'jsonl') {
            $log, $before = (Join-Path $Scratch "perfops-requests.$kind"), (Get-RequestCount $nginx.Uri)
            $logged = Measure-Run $nginx.Uri $log
            [pscustomobject] @{
                Format        = $kind
                'nginx'       = (Get-RequestCount $nginx.Uri) - $before - 1
                Rows          = [Linq.Enumerable]::Count([IO.File]::ReadLines($log)) - [int] ($kind -eq 'csv')
                'CPU without' = [math]::Round($plain, 2)
                'CPU with'    = [math]::Round($logged, 2)
                Ratio         = [math]::Round($logged / $plain, 2)
            }
            Remove-Item -LiteralPath $log
        }
    }
    $rows | Sort-Object Format, Ratio | Format-Table | Out-String -Width 120
}
