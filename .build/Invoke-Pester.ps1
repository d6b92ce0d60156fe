# Runs the Pester tests on the built module, and writes their counts to a file.
param([string] $ResultFile, [string] $Filter = '*')

$ErrorActionPreference = 'Stop'
$root = Split-Path $PSScriptRoot
Import-Module (Join-Path $root 'output/tools/pester/5.9.1/tools/Pester.psd1')

$configuration = New-PesterConfiguration
$configuration.Run.Path = (Get-ChildItem -LiteralPath "$root/tests/Pester" -Filter "$Filter.Tests.ps1").FullName
$configuration.Run.PassThru = $true
$run = Invoke-Pester -Configuration $configuration

if ($ResultFile) {
    @{
        Passed  = $run.PassedCount
        Failed  = $run.FailedCount + $run.FailedBlocksCount + $run.FailedContainersCount
        Skipped = $run.SkippedCount
    } | ConvertTo-Json | Set-Content -LiteralPath $ResultFile
}
