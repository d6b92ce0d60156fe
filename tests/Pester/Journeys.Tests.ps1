BeforeDiscovery { . "$PSScriptRoot/NodeServer.ps1" }
BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    . "$PSScriptRoot/NodeServer.ps1"
    $plan = "$fixtures/journey.perf.psd1"
}
AfterAll { Complete-TestFile }

Describe 'A journey with every kind of step' -Skip:$skipNode {
    BeforeEach { $node = Start-NodeServer }
    AfterEach { $node.Process.Kill() }

    It 'counts what the server counts, and is stored, compared and reported' {
        $result = Invoke-PerfScenario $plan -BaseUri $node.Uri -Users 3 -Iterations 6 -Threshold 'errors == 0' -OutFile run.json
        $counts = Invoke-RestMethod "$($node.Uri)/counts" -NoProxy

        $result.Verdict | Should -Be 'Pass'
        "$($result.Series.ForEach({ "$($_.Name -replace 'shop/')=$($_.Ok)" }))" |
            Should -Be 'login=6 order=6 wait=18 wait (wait)=6 line=12 survey=5 ping=18 chat=6 answer=6 check=6'
        $asked = 'GET login', 'POST orders', 'GET orders', 'GET lines', 'GET survey', 'GET ping', 'ws message', 'POST complete', 'grpc Check', 'ws open'
        "$($asked.ForEach({ $counts.$_ }))" | Should -Be '6 6 18 12 5 18 6 6 6 3'
        $result.Total.Count | Should -Be 83
        Test-Json -Path run.json -SchemaFile "$root/module/schemas/result.schema.json" | Should -BeTrue
        ($result | Compare-PerfBaseline run.json).Comparisons.Verdict | Should -Not -Contain 'NotComparable'
        $result | Export-PerfReport report.html
        Get-Content report.html -Raw | Should -Match 'First failures and slowest requests'
    }

    It 'follows the schema of plans' {
        Import-PowerShellDataFile $plan | ConvertTo-Json -Depth 20 | Test-Json -SchemaFile "$root/module/schemas/plan.schema.json" | Should -BeTrue
    }

    It 'is shown request by request, without its session' {
        $rows = Debug-PerfScenario $plan -BaseUri $node.Uri -InformationVariable notes 6>$null

        "$($rows.Step)" | Should -Be 'login order wait wait wait line line ping ping ping chat answer check'
        $rows[0].Extracted.csrf | Should -Be 'form-1'
        $rows[1].RequestBody | Should -Be '{"qty":2}'
        $rows[-3].ResponseBody | Should -Match '^pong '
        $rows[-1].ResponseBody | Should -Be '{"status":"SERVING"}'
        "$notes" | Should -Be "'survey' was left out, since '{{id}} > 100' did not hold."
        $rows | Out-String | Should -Not -Match 's3cr3t'
    }

    It 'is made of objects too, beside a script on the thread pool' {
        $word = 'ping'
        $steps = @(
            New-PerfStep say { $_.Data.word = $using:word }
            New-PerfStep group -Loop 2 -Step @(
                New-PerfStep chat -WebSocket /chat -Send '{{word}} 1' -Expect 'body == pong 1'
                New-PerfStep answer -Sse /complete -Events 2
                New-PerfStep get -Grpc shop.Orders/Get -Json @{ code = 5 } -ExpectStatus NOT_FOUND
            )
        )

        $result = New-PerfScenario s $steps | Invoke-PerfScenario -BaseUri $node.Uri -Users 2 -Iterations 4

        "$($result.Series.Ok)" | Should -Be '4 8 8 8 8'
    }
}

Describe 'A plan that fails' {
    It 'points to Debug-PerfScenario at the prompt, at the gate and in reports' {
        $result = Invoke-PerfScenario "$server/cart" -Iterations 3 -KeepBodies -Traceparent -Threshold 'errors == 0'
        $result | Export-PerfReport report.md

        $result | Out-String | Should -Match '(?s)Failed .*HTTP 401, trace\s+[0-9a-f]{32}.*"status":"error".*Debug-PerfScenario'
        { $result | Assert-PerfResult } | Should -Throw '*Debug-PerfScenario*'
        Get-Content report.md -Raw | Should -Match 'Debug-PerfScenario'
    }

    It 'shows its set-up and the value that a check found' {
        $step = New-PerfStep health /health -Expect '$.status == fine'

        $rows = @(
            Debug-PerfScenario /fast -Setup $step -BaseUri $server.Uri
            New-PerfScenario s $step, { throw 'never' } | Debug-PerfScenario -BaseUri $server.Uri
        )

        "$($rows.Scenario)" | Should -Be 'Setup s'
        $rows.Failure | Should -Be (@("Expected `$.status == fine. It was 'ok'.") * 2)
    }

    It 'sends nothing with -WhatIf' {
        $before = $server.RequestCount

        Debug-PerfScenario "$server/fast" -WhatIf | Should -BeNullOrEmpty

        $server.RequestCount | Should -Be $before
    }
}
