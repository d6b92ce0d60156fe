BeforeAll { . "$PSScriptRoot/Setup.ps1" }
AfterAll { Complete-TestFile }

Describe 'Measure-PerfCommand' {
    It 'calls a script block in your session, exactly as often as asked' {
        $calls = [Collections.Generic.List[int]]::new()

        $result = Measure-PerfCommand { $calls.Add(1) } -Iterations 7 -Repeat 3

        $calls.Count, $result.Total.Ok, $result.Runs.Count | Should -Be 21, 21, 3
    }

    It 'gives each variant a series, which a baseline judges on its median' {
        $before = Measure-PerfCommand ([ordered] @{ a = { $_.LatencyMs = 10 }; b = { $_.LatencyMs = 10 } }) -Iterations 3
        $after = Measure-PerfCommand ([ordered] @{ a = { $_.LatencyMs = 10 }; b = { $_.LatencyMs = 20 } }) -Iterations 3

        ($after | Compare-PerfBaseline $before).Comparisons.Where({ $_.Metric -ne 'errors' }).ForEach({ "$($_.Series) $($_.Metric) $($_.Verdict)" }) |
            Should -Be 'a p50 Unchanged', 'b p50 Regressed'
    }

    It 'counts an error or an exit code as a failure' {
        (Measure-PerfCommand { throw 'broken' } -Iterations 2).Total.Failed | Should -Be 2
        (Measure-PerfCommand -Command 'exit 3' -Iterations 2).Errors.Cause | Should -Be 'Exit code 3'
    }

    It 'runs nothing under -WhatIf' {
        Measure-PerfCommand { New-Item ran } -WhatIf | Should -BeNullOrEmpty
        'ran' | Should -Not -Exist
    }
}
