# What the default comparison says of every pair of recorded runs of a real service, with one run a side.
# Each folder or .zip holds files such as smoke-same-01.json and load-slower-03.json, as Record.ps1 writes them.
param([Parameter(Mandatory)] [string] $Data)

$ErrorActionPreference = 'Stop'
$WarningPreference = 'SilentlyContinue'
Import-Module (Join-Path $PSScriptRoot '../../PerfOps.psd1')

$folder = $Data
if ($Data -like '*.zip') {
    $folder = [IO.Directory]::CreateTempSubdirectory('perfops-recorded').FullName
    Expand-Archive -LiteralPath $Data -DestinationPath $folder
}

$rows = foreach ($test in 'smoke', 'load') {
    $baselines = Import-PerfResult "$folder/$test-same-*.json"
    $sides = [ordered] @{ Unchanged = $baselines; Slower = Import-PerfResult "$folder/$test-slower-*.json" }
    foreach ($code in $sides.Keys) {
        $verdicts = foreach ($baseline in $baselines) {
            ($sides[$code].Where({ $_ -ne $baseline }) | Compare-PerfBaseline $baseline).Verdict
        }
        $share = { param([string] $Verdict) [math]::Round(100 * @($verdicts -eq $Verdict).Count / $verdicts.Count, 1) }
        [pscustomobject] @{
            Recording = Split-Path $Data -LeafBase
            Profile   = $test
            Code      = $code
            Pairs     = $verdicts.Count
            'Fail %'  = & $share Fail
            'Warn %'  = & $share Warn
            'Pass %'  = & $share Pass
        }
    }
}
$rows | Format-Table

if ($folder -ne $Data) {
    Remove-Item -LiteralPath $folder -Recurse
}
