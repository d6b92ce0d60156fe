# Runs the gate script of docs/ci.md as CI would: a fresh pwsh and a fresh json-server for each job.
param(
    [Parameter(Mandatory)] [string] $App,
    [string[]] $Test = ('Smoke', 'Load'),
    [string[]] $Case = '*',
    [int] $Jobs = 20,
    [string] $Folder = [IO.Directory]::CreateTempSubdirectory('perfops-recipe').FullName
)

$ErrorActionPreference = 'Stop'
$root = Split-Path (Split-Path $PSScriptRoot)
. (Join-Path $PSScriptRoot 'Ledger/Ledger.ps1')

# The script is taken from the manual, so that this measures what people paste.
$null = New-Item -ItemType Directory "$Folder/PerfOps" -Force
Copy-Item "$root/PerfOps.psd1", "$root/module" "$Folder/PerfOps" -Recurse -Force
Copy-Item "$PSScriptRoot/Ledger/json-server.perf.psd1" "$Folder/api.perf.psd1"
$manual = Get-Content -LiteralPath "$root/docs/ci.md" -Raw
Set-Content "$Folder/gate.ps1" ([regex]::Match($manual, '(?s)#Requires -Version 7\.6 -Modules PerfOps\nparam.*?(?=```)').Value)
$env:PSModulePath = $Folder
$env:PERFOPS_DATA_DIR = "$Folder/data"
$env:GITHUB_ACTIONS = $env:TF_BUILD = $env:SLACK_WEBHOOK = $null

function Invoke-Job([string] $Test, [double] $SpinShare, [string] $Mode) {
    $env:PERFOPS_MODE = $Mode
    $watch = [Diagnostics.Stopwatch]::StartNew()
    $exitCode = Invoke-LedgerJob json-server $SpinShare $Folder '-File', "$Folder/gate.ps1", $Test
    $seconds = $watch.Elapsed.TotalSeconds
    if ($exitCode -gt 1) {
        throw "A job ended with $exitCode. Its output is in $Folder/jobs.log."
    }
    $result = Import-PerfResult -Last
    $result | Export-PerfResult "$Folder/results/$Test-$($result.StartedAt.ToString('HHmmss')).json"
    @{ Verdict = "$($result.Verdict)"; Runs = $result.Runs.Count; Seconds = $seconds; P50 = $result.Total.P50Ms }
}

# A request spins for a share of the server's own time, which is only a part of what the client sees.
$cases = @(
    @{ Name = 'unchanged'; SpinShare = 0; Jobs = $Jobs }
    @{ Name = 'bursts'; SpinShare = 0; Jobs = $Jobs }
    @{ Name = 'doubled'; SpinShare = 1; Jobs = $Jobs / 2; Only = 'Smoke' }
    @{ Name = 'slower'; SpinShare = 0.3; Jobs = $Jobs / 2; Only = 'Load' }
)

Import-Module "$Folder/PerfOps"
$rows = foreach ($name in $Test -split ',') {
    if (-not (Test-Path "$Folder/baselines/$name.json")) {
        $dump = Invoke-Job $name 0 Dump
        Write-Host "$name recorded its baseline of $($dump.Runs) runs in $([int] $dump.Seconds) s."
    }
    $usual = (Import-PerfResult "$Folder/baselines/$name.json").Total.P50Ms
    foreach ($one in $cases.Where({ $candidate = $_; $_.Only -in $null, $name -and ($Case -split ',').Where({ $candidate.Name -like $_ }) })) {
        $bursts = $one.Name -eq 'bursts' ? (Start-Process dotnet "`"$App`"", '--burstSeconds', ($Jobs * 400) -PassThru -NoNewWindow) : $null
        try {
            $outcomes = 1..$one.Jobs | ForEach-Object { Invoke-Job $name $one.SpinShare Auto }
        }
        finally {
            ${bursts}?.Kill($true)
        }
        [pscustomobject] @{
            Profile     = $name
            Case        = $one.Name
            'p50 ratio' = [math]::Round(($outcomes.P50 | Measure-Object -Average).Average / $usual, 2)
            Fail        = @($outcomes.Verdict -eq 'Fail').Count
            Warn        = @($outcomes.Verdict -eq 'Warn').Count
            Pass        = @($outcomes.Verdict -eq 'Pass').Count
            'Mean runs' = ($outcomes.Runs | Measure-Object -Average).Average
            'Mean s'    = [math]::Round(($outcomes.Seconds | Measure-Object -Average).Average)
        }
    }
}
$rows | Format-Table
Write-Host "Each job's result and output are in $Folder."
