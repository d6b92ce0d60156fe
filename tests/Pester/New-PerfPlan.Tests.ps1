BeforeAll { . "$PSScriptRoot/Setup.ps1" }
AfterAll { Complete-TestFile }

Describe 'New-PerfPlan' {
    It 'writes a <_> plan that runs' -ForEach 'psd1', 'json', 'yaml' {
        $file = New-PerfPlan "first.perf.$_" "$server/fast?q=it's"

        (Invoke-PerfScenario $file.FullName -Iterations 2 -WarmUp 0).Total.Ok | Should -Be 2
    }

    It 'writes a sound plan from <_>' -ForEach 'shop.openapi.yaml', 'shop.har' {
        New-PerfPlan "$_.psd1" -From "$fixtures/$_" | Test-PerfPlan -BaseUri $server.Uri | Should -BeTrue
    }

    It 'derives four sound plans and a test plan' {
        $files = New-PerfPlan suite/api.perf.psd1 "$server/fast" -NormalRate 20 -Slo 'p95 < 300ms'

        $files.Name | Should -Be api.perf.psd1, api.stress.perf.psd1, api.spike.perf.psd1, api.soak.perf.psd1, api.test-plan.md
        $files[0..3] | Test-PerfPlan | Should -Be (@($true) * 4)
    }

    It 'replaces a file only with -Force' {
        Set-Content mine.psd1 mine

        { New-PerfPlan mine.psd1 "$server/fast" } | Should -Throw '*-Force*'
        Get-Content mine.psd1 | Should -Be mine
        New-PerfPlan mine.psd1 "$server/fast" -Force | Test-PerfPlan | Should -BeTrue
    }
}

Describe 'Test-PerfPlan' {
    It 'reports every problem at once, with no traffic' {
        Set-Content bad.yaml "Duraton: 1s`nTimeout: soon`nThresholds: p95 << 1`nScenarios:`n  Feed: none.csv`n  Steps: { Path: /fast }"
        $before = $server.RequestCount

        $errors, $valid = (Test-PerfPlan bad.yaml -BaseUri $server.Uri -ErrorAction Continue 2>&1).Where({ $_ -isnot [bool] }, 'Split')

        $valid | Should -BeFalse
        $errors -replace '.*line (\d).*', '$1' | Sort-Object | Should -Be 1, 2, 3, 5
        $server.RequestCount | Should -Be $before
    }
}
