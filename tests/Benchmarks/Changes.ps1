# How well Find-PerfChange finds the changes that people marked in real latency traces.
param([Parameter(Mandatory)] [string] $Data)

$ErrorActionPreference = 'Stop'
Import-Module (Join-Path $PSScriptRoot '../../PerfOps.psd1')

$traces = foreach ($file in Get-ChildItem -LiteralPath $Data -Filter *.csv | Sort-Object Name) {
    $rows = Import-Csv -LiteralPath $file -Delimiter ';'
    $marked = [Collections.Generic.List[int]] @((0..($rows.Count - 1)).Where({ $rows[$_].cp -eq '1' }))
    $wanted = $marked.Count

    # A lost probe has no time, but keeps its place.
    $found = @($rows.ForEach({ [double] $_.rtt -gt 0 ? [double] $_.rtt : [double]::NaN }) | Find-PerfChange)
    foreach ($change in $found) {
        $null = $marked.Where({ [math]::Abs($_ - $change.Index) -le 5 }, 'First').ForEach({ $marked.Remove($_) })
    }
    @{ Marked = $wanted; Found = $found.Count; Matched = $wanted - $marked.Count }
}

# The method's constants were chosen on the odd traces alone.
$sets = [ordered] @{ All = $traces; Even = $traces[(1..$traces.Count).Where({ $_ % 2 -eq 0 }).ForEach({ $_ - 1 })] }
$sets.GetEnumerator() | ForEach-Object {
    $marked, $found, $matched = ($_.Value | Measure-Object Marked, Found, Matched -Sum).Sum
    [pscustomobject] @{
        Traces = "$($_.Key) $($_.Value.Count)"; Marked = $marked; Found = $found
        Precision = $matched / $found; Recall = $matched / $marked; F1 = 2 * $matched / ($marked + $found)
    }
} | Format-Table
