BeforeAll { . "$PSScriptRoot/Setup.ps1" }
AfterAll { Complete-TestFile }

Describe 'A tolerance file' {
    BeforeAll {
        Set-Content before.csv "series,run,value,unit`na,1,10,ms"
        Set-Content after.csv "series,run,value,unit`na,1,11,ms"
        Set-Content limits.yaml 'Series: { Name: a, Metrics: { p50: 5 }, Rules: max < 1s }'
        $after = Import-PerfResult after.csv
    }

    It 'gives the same findings through both cmdlets' {
        $tested = $after | Test-PerfTolerance -Tolerance limits.yaml -Baseline before.csv

        $tested.Verdict | Should -Be Fail
        $tested | ConvertTo-Json | Should -Be ($after | Compare-PerfBaseline before.csv -Tolerance limits.yaml | ConvertTo-Json)
    }

    It 'with no baseline judges its rules, and warns of the rest' {
        $tested = $after | Test-PerfTolerance -Tolerance limits.yaml

        $tested.Checks.Verdict, $tested.Verdict | Should -Be Pass, Warn
    }

    It 'is beaten by parameters' {
        ($after | Compare-PerfBaseline before.csv -Tolerance limits.yaml -MaxRegressionPercent 50).Comparisons.Verdict | Should -Be Watch
    }

    It 'selects a scenario by its parameters' {
        Set-Content tier.yaml 'Series: { Parameters: { tier: gold }, Rules: count == 99 }'

        $tested = New-PerfScenario s (New-PerfStep s /fast) -Parameters @{ tier = 'gold'; region = 'eu' } |
            Invoke-PerfScenario -BaseUri $server.Uri -Iterations 2 | Test-PerfTolerance -Tolerance tier.yaml

        $tested.Checks.Series, $tested.Checks.Actual | Should -Be s, 2
    }

    It 'is checked against a plan, with every problem at once and no traffic' {
        Set-Content misfit.yaml "Series:`n- Name: 'shop/*'`n- { Name: '*/cart', Metrics: { p59x: 5 } }`n- Name: helth"
        $before = $server.RequestCount

        $said = Test-PerfPlan "$root/docs/examples/shop.perf.psd1" -BaseUri $server.Uri -Tolerance misfit.yaml -ErrorAction Continue 2>&1

        "$said" | Should -BeLike "*Did you mean 'health'*'shop/cart' matches 2 entries*'health' matches no entry*no metric 'p59x'*False"
        $server.RequestCount | Should -Be $before
    }

    It 'follows its schema in the example' {
        Import-PowerShellDataFile "$root/docs/examples/shop.tolerance.psd1" | ConvertTo-Json -Depth 9 |
            Test-Json -SchemaFile "$root/module/schemas/tolerance.schema.json" | Should -BeTrue
    }
}
