BeforeAll { . "$PSScriptRoot/Setup.ps1" }
AfterAll { Complete-TestFile }

Describe 'A JSON report' {
    BeforeAll {
        function Invoke-Run([double] $Milliseconds, [int] $Iterations = 200) {
            $step = New-PerfStep -Name work -ScriptBlock { $_.LatencyMs = $using:Milliseconds; $_.Metric('rows', 7) }
            New-PerfScenario shop $step | Invoke-PerfScenario -Users 1 -Iterations $Iterations
        }

        $night = Invoke-Run 100
        $night | Export-PerfReport night.json
    }

    It 'opens with the figures of its result' {
        $opened = Import-PerfResult night.json

        $columns = 'Name', 'Count', 'Failed', 'Rps', 'MeanMs', 'P95Ms', 'P999Ms', 'MaxMs'
        ($opened.Series + $opened.Total | Select-Object $columns | ConvertTo-Json) |
            Should -Be ($night.Series + $night.Total | Select-Object $columns | ConvertTo-Json)
        ($opened.Metrics | Where-Object Metric -EQ rows).Value | Should -Be 7
    }

    It 'serves as a baseline' {
        (Invoke-Run 100 | Compare-PerfBaseline night.json -Metric p95).Comparisons.Verdict | Should -Not -Contain Regressed
        (Invoke-Run 400 | Compare-PerfBaseline night.json -Metric p95).Verdict | Should -Be Fail
    }

    It 'is not compared with another load' {
        (Invoke-Run 100 -Iterations 5 | Compare-PerfBaseline night.json).Comparisons.Verdict | Should -Be NotComparable
    }

    It 'of a failure still fails' {
        $night | Test-PerfTolerance 'p95 < 1ms' | Export-PerfReport failed.json

        (Import-PerfResult failed.json | Test-PerfTolerance 'errors < 1%').Verdict | Should -Be Fail
    }
}
