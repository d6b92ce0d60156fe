# Load-tests something that is not HTTP: writing and reading files, with a set-up, a tear-down and a metric of its own.
$folder = Join-Path ([IO.Path]::GetTempPath()) "perfops-$(New-Guid)"

$write = New-PerfStep write {
    $_.Data.file = Join-Path $using:folder "user$($_.User).txt"
    Set-Content -LiteralPath $_.Data.file ('x' * 1000)
}
$read = New-PerfStep read {
    $_.Bytes = (Get-Content -LiteralPath $_.Data.file -Raw).Length
    $_.Metric('files', [IO.Directory]::GetFiles($using:folder).Count)
}

New-PerfScenario disk $write, $read |
    Invoke-PerfScenario -Users 4 -Iterations 200 -Setup { New-Item $using:folder -Type Directory } -Teardown { Remove-Item $using:folder -Recurse } |
    Test-PerfTolerance 'errors == 0', 'files_max <= 4'
