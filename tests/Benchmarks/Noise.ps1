# How often the comparison cries wolf, and how much it catches, on real runs of unchanged code.
param([Parameter(Mandatory)] [string] $Data, [Parameter(Mandatory)] [string] $Scratch)

$ErrorActionPreference = 'Stop'
$WarningPreference = 'SilentlyContinue'
Import-Module (Join-Path $PSScriptRoot '../../PerfOps.psd1')
$series = Import-Csv -LiteralPath $Data | Group-Object series

function Import-Side([object[]] $Rows, [int] $Parity, [double] $Factor) {
    $lines = foreach ($row in $Rows) {
        if ([int] $row.run % 2 -eq $Parity) { "$($row.series),$($row.run),$([double] $row.value * $Factor),$($row.unit)" }
    }
    Set-Content -LiteralPath "$Scratch/side.csv" (@('series,run,value,unit') + $lines)
    Import-PerfResult "$Scratch/side.csv"
}

$verdicts = for ($first = 0; $first -lt $series.Count; $first += 10) {
    $suite = $series[$first..($first + 9)].Group
    foreach ($parity in 0, 1) {
        $baseline = Import-Side $suite $parity 1
        foreach ($slower in 0, 5, 10, 20) {
            $current = Import-Side $suite (1 - $parity) (1 + $slower / 100)
            foreach ($method in 'Auto', 'Percentage', 'Welch', 'MannWhitney') {
                ($current | Compare-PerfBaseline $baseline -Metric p50 -MaxRegressionPercent 5 -Method $method).Comparisons |
                    ForEach-Object { @{ Method = $method; Slower = $slower; Verdict = "$($_.Verdict)" } }
            }
        }
    }
}

$verdicts | Group-Object Method, Slower | ForEach-Object {
    $rows = $_.Group
    $share = { param([string[]] $Names) [math]::Round(100 * $rows.Where({ $_.Verdict -in $Names }).Count / $rows.Count, 2) }
    [pscustomobject] @{
        Method        = $rows[0].Method
        'Slower %'    = $rows[0].Slower
        Pairs         = $rows.Count
        'Regressed %' = & $share Regressed
        'Warned %'    = & $share Inconclusive, Watch
        'Passed %'    = & $share Unchanged, Improved
    }
} | Sort-Object Method, 'Slower %' | Format-Table
