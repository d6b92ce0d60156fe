BeforeAll { . "$PSScriptRoot/Setup.ps1" }
AfterAll { Complete-TestFile }

Describe 'Compare-PerfBaseline' {
    BeforeAll {
        $baseline = "$fixtures/stated-baseline.json"
        (Get-Content $baseline -Raw) -replace '45\.2', '42.1' -replace '95\.7', '110.5' -replace '9\.1', '8.2' -replace '1\.0', '1.1' |
            Set-Content current.json
        $current = Import-PerfResult current.json
    }

    It 'fails p95 from 95.7 to 110.5 ms at +15.5%, and none of the other three' {
        $rows = ($current | Compare-PerfBaseline $baseline).Comparisons | Where-Object Metric -eq p95

        $rows.ForEach({ [math]::Round($_.ChangePercent, 1) }) | Should -Be (-6.9, 15.5, -9.9, 10)
        $rows.Verdict | Should -Be Improved, Regressed, Improved, Watch
    }

    It 'makes the script exit non-zero under pwsh -File, after the report is written' {
        $run = Start-Script @"
Import-PerfResult current.json | Compare-PerfBaseline '$baseline' | Export-PerfReport gate.md -PassThru | Assert-PerfResult
'went on'
"@ | Wait-Pwsh

        $run.ExitCode, $run.Output | Should -Be 1, ''
        'gate.md' | Should -FileContentMatch 'Regressed \| get_calendar \| p95 \| 95.7 ms \| 110.5 ms \| \+15.5%'
    }

    It 'gives <Verdict> under the tolerance <Json>' -ForEach @(
        @{ Json = '{ "maxLatencyRegressionPercent": 15, "failOnRegression": true }'; Verdict = 'Fail' }
        @{ Json = '{ "maxLatencyRegressionPercent": 20 }'; Verdict = 'Warn' }
        @{ Json = '{ "failOnRegression": false }'; Verdict = 'Warn' }
    ) {
        Set-Content limits.json $Json

        ($current | Compare-PerfBaseline $baseline -Tolerance limits.json).Verdict | Should -Be $Verdict
    }

    It 'takes a result or a file object as the baseline, and metrics and limits as parameters' {
        ($current | Compare-PerfBaseline (Import-PerfResult $baseline) -Metric p50).Verdict | Should -Be Pass
        ($current | Compare-PerfBaseline (Get-Item $baseline) -Metric p95 -MaxRegressionPercent 16).Verdict | Should -Be Warn
        ($current | Compare-PerfBaseline $baseline -Advisory).Verdict | Should -Be Warn
    }

    It 'warns when there is no baseline yet' {
        $result = $current | Compare-PerfBaseline absent.json -WarningVariable warned

        $result.Verdict | Should -Be Warn
        "$warned" | Should -BeLike '*no baseline absent.json yet*'
    }

    It 'does not take a missing tolerance file, or a folder that is no history, for no baseline' {
        { $current | Compare-PerfBaseline $baseline -Tolerance absent.json } | Should -Throw 'There is no file*'
        { $current | Compare-PerfBaseline . } | Should -Throw '*.json*'
    }
}
