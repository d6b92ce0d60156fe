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

    It 'lets PERF_TEST_URL point a plan from a URL elsewhere' {
        $file = New-PerfPlan elsewhere.psd1 'http://127.0.0.1:1/fast'
        $env:PERF_TEST_URL = $server.Uri
        try { $result = Invoke-PerfScenario $file.FullName -Users 1 -Iterations 1 }
        finally { $env:PERF_TEST_URL = $null }

        $result.Total.Ok | Should -Be 1
    }

    It 'keeps the text of curl commands as it is in a <_> plan' -ForEach 'psd1', 'json', 'yaml' {
        $texts = @(
            "it's `$(exit 1) `"q`" `u{2018}`u{201C} `` {{uuid}} \{{x}}`n# end"
            "line`r`n`$HOME `u{201D} `` `u{1B}`u{85}"
            '{"if":[[],[null],[[1]]],"null":-1.5,"1":"1s","a b":{},"big":12345678901234567890,"e":"$x"}'
            '{"if":[[],[null],[[1]],[{"a":true}]],"null":-1.5,"1":"1s","a b":{},"n":123456789012345678}'
        )
        $commands = foreach ($text in $texts) {
            $quoted = $text -replace '[\\'']', '\$0' -replace "`r", '\r'
            "curl $server/fast -H 'Content-Type: text/plain' --data-raw `$'$quoted'"
        }

        $file = New-PerfPlan "text.$_" -From ($commands -join "`n") -WarningAction SilentlyContinue

        (Debug-PerfScenario $file.FullName).RequestBody | Should -BeExactly $texts
    }

    It 'reads a Postman collection with its environment, and finds its files from the plan' {
        $null = New-Item -ItemType Directory api
        Set-Content api/body.txt sent -NoNewline
        $request = @{ method = 'POST'; url = '{{base}}/fast'; body = @{ mode = 'file'; file = @{ src = 'body.txt' } } }
        @{ item = @(@{ request = $request }) } | ConvertTo-Json -Depth 9 | Set-Content api/shop.json
        @{ values = @(@{ key = 'base'; value = "$server" }) } | ConvertTo-Json | Set-Content local.json

        $file = New-PerfPlan plans/shop.psd1 -From api/shop.json -Environment local.json -WarningAction SilentlyContinue

        (Debug-PerfScenario $file.FullName).RequestBody | Should -Be sent
    }

    It 'fetches a document, except under -WhatIf' {
        $before = $server.RequestCount

        New-PerfPlan fetched.psd1 -From "$server/fast" -WhatIf
        $server.RequestCount | Should -Be $before
        { New-PerfPlan fetched.psd1 -From "$server/fast" } | Should -Throw '*is not an OpenAPI document*'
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
