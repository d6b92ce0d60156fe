# Records Smoke and Load runs of a real service, unchanged and slowed, for Recorded.ps1 to compare. It takes 25 minutes.
param(
    [Parameter(Mandatory)] [string] $Destination,
    [string] $Stack = 'datasette',
    [int] $Jobs = 18,
    [string] $Module = (Join-Path $PSScriptRoot '../../PerfOps.psd1')
)

$ErrorActionPreference = 'Stop'
. (Join-Path $PSScriptRoot 'Ledger/Ledger.ps1')
$plan = Join-Path $PSScriptRoot "Ledger/$Stack.perf.psd1"
$Destination = (New-Item -ItemType Directory $Destination -Force).FullName
$scratch = [IO.Directory]::CreateTempSubdirectory('perfops-record').FullName

foreach ($job in 1..$Jobs) {
    $kind = $job % 3 -eq 0 ? 'slower' : 'same'
    $file = "$kind-$($job.ToString('00')).json"
    $commands = @(
        "`$ErrorActionPreference = 'Stop'; Import-Module '$Module'"
        "`$null = Invoke-PerfScenario '$plan' -Profile Smoke -WaitFor /health -OutFile '$Destination/smoke-$file'"
        "`$null = Invoke-PerfScenario '$plan' -Profile Load -OutFile '$Destination/load-$file'"
    )
    if (Invoke-LedgerJob $Stack ($kind -eq 'slower' ? 0.2 : 0) $scratch '-Command', ($commands -join '; ')) {
        throw "Job $job failed. Its output is in $scratch/jobs.log."
    }
}
Remove-Item -LiteralPath $scratch -Recurse
