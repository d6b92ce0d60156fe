BeforeAll { . "$PSScriptRoot/Setup.ps1" }
AfterAll { Complete-TestFile }

Describe 'Test-PerfTolerance' {
    BeforeAll { $stated = Import-PerfResult "$fixtures/stated-baseline.json" }

    It 'adds checks to a copy' {
        $judged = $stated | Test-PerfTolerance 'p95 < 50ms' | Test-PerfTolerance 'rps >= 100'

        $judged.Checks.Verdict | Should -Be Pass, Fail, Pass, Pass, Pass
        $judged.Verdict, $stated.Verdict | Should -Be Fail, None
    }

    It 'uses the limits of the profile when no rule is given' {
        $judged = Invoke-PerfScenario "$server/flaky" -Profile Smoke -WarmUp 0 -Pacing 0 -Iterations 10 | Test-PerfTolerance

        $judged.Checks.Rule | Should -Be 'errors == 0%', 'p99 < 1s'
        $judged.Checks[0].Verdict | Should -Be Fail
    }

    It 'refuses an empty list of rules instead of falling back' {
        { $stated | Test-PerfTolerance @() } | Should -Throw '-Rule is empty*'
    }

    It 'gives <Verdict> to the script check {<Script>}' -ForEach @(
        @{ Script = { $_.Series.Count -eq 4 }; Verdict = 'Pass' }
        @{ Script = { param($result) $result.Total.Rps -gt 500 }; Verdict = 'Fail' }
        @{ Script = { $false, $false }; Verdict = 'Fail' }
        @{ Script = { 'False' }; Verdict = 'Fail' }
        @{ Script = { Write-Error 'broken'; $true }; Verdict = 'Fail' }
        @{ Script = { throw 'broken' }; Verdict = 'Fail' }
        @{ Script = { break }; Verdict = 'Fail' }
        @{ Script = { }; Verdict = 'NoData' }
    ) {
        ($stated | Test-PerfTolerance -Name mine -ScriptBlock $Script).Checks.Verdict | Should -Be $Verdict
    }

    It 'refuses a script check on a property that does not exist, which would compare as less than anything' {
        { $stated | Test-PerfTolerance -Name mine -ScriptBlock { $_.Total.P95 -lt 500 } } | Should -Throw '*P95*'
    }

    It 'shows a script check in every report' {
        $stated | Test-PerfTolerance -Name 'four scenarios' -ScriptBlock { $true } | Export-PerfReport r.html, r.md, r.json

        Select-String 'four scenarios' r.html, r.md, r.json -List | Should -HaveCount 3
    }
}
