BeforeAll { . "$PSScriptRoot/Setup.ps1" }
AfterAll { Complete-TestFile }

Describe 'Find-PerfCapacity' {
    BeforeAll {
        # A target that is slow from its fourth user on, whatever the speed of this machine.
        $scenario = New-PerfScenario db { $_.LatencyMs = $_.User -gt 3 ? 900 : 10 }
        $common = @{ By = 'Users'; StepDuration = '1s'; Pacing = '250ms' }
    }

    It 'steps up to the first level that fails, and gives an answer that rules gate' {
        $result = $scenario | Find-PerfCapacity -Rule 'max < 500ms' -Start 2 -Increment 1 -Ceiling 8 @common

        $result.Capacity | Should -Be 3
        $result.Trials.Level | Select-Object -Unique | Should -Be 2, 3, 4
        ($result | Test-PerfTolerance 'capacity >= 4').Verdict | Should -Be Fail
    }

    It 'says so when the ceiling was the limit' {
        ($scenario | Find-PerfCapacity -Rule 'max < 500ms' -Start 2 -Ceiling 2 @common).Warnings -match 'at least 2 users' | Should -HaveCount 1
    }

    It 'fails when no level holds' {
        $result = Find-PerfCapacity "$server/fail" -Start 1 -Ceiling 2 @common

        $result.Capacity, $result.Verdict | Should -Be $null, Fail
    }
}
