BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    $env:PERF_TEST_URL = $server.Uri
    Set-Content shop.perf.psd1 @'
@{
    Users = 1; Iterations = 20
    Thresholds = 'count >= 20', 'checkout: max < 1m', 'errors < 1%'
    Scenarios = @(
        @{ Name = 'browse'; Weight = 6; Steps = @{ Path = '/fast' } }
        @{ Name = 'checkout'; Weight = 3; Steps = @{ Path = '/fast?pay' } }
        @{ Name = 'check stock'; Steps = @{ Path = '/fast?stock' } }
    )
}
'@
    Invoke-PerfScenario shop.perf.psd1 | Save-PerfBaseline whole.json
}
AfterAll {
    $env:PERF_TEST_URL = $null
    Complete-TestFile
}

Describe '-Only' {
    It 'sends the share of the chosen scenarios, and names the rules that it leaves unjudged' {
        $before = $server.RequestCount

        $result = Invoke-PerfGate shop.perf.psd1 -Only browse, '*stock'

        $result.Name, $result.Verdict | Should -Be 'shop (only browse, check stock)', Pass
        $result.Series.Name | Should -Be browse, 'check stock'
        $server.RequestCount - $before | Should -Be 14
        $result.Warnings -like "*whole plan: 'count >= 20', 'checkout: max < 1m'." | Should -HaveCount 1
    }

    It 'takes one user through only those' {
        (Debug-PerfScenario shop.perf.psd1 -Only 'check*').Scenario | Should -Be checkout, 'check stock'
    }

    It 'is refused before any traffic: <_>' -ForEach @(
        "Invoke-PerfScenario shop.perf.psd1 -Only pay # no scenario matches 'pay'. The plan has 'browse'"
        "Test-PerfPlan shop.perf.psd1 -Only pay # no scenario matches 'pay'"
        "Find-PerfCapacity shop.perf.psd1 -Only pay # no scenario matches 'pay'"
        "Invoke-PerfComparison shop.perf.psd1 -Only pay -BaselineUri `$server.Uri -CandidateUri `$server.Uri # no scenario matches 'pay'"
        "Invoke-PerfGate shop.perf.psd1 'checkout: max < 1m' -Only browse # -Only leaves out 'checkout'"
        'Invoke-PerfGate shop.perf.psd1 -Only browse -Baseline whole.json # The baseline is of the whole plan'
        'Invoke-PerfGate shop.perf.psd1 -Only browse -Baseline whole.json -Mode Dump # whole.json was not replaced'
        'Invoke-PerfGate -Command true -ResultPath k6.json -Only browse # nothing that describes a load'
        'Invoke-PerfScenario -Replay access.log -Only browse # -Only does not go with -Replay'
        'Invoke-PerfComparison -Baseline { 1 } -Candidate { 1 } -Only browse # -Only: this describes load'
    ) {
        $command, $expected = $_ -split ' # '
        $before = $server.RequestCount

        { Invoke-Expression $command } | Should -Throw "*$expected*"

        $server.RequestCount | Should -Be $before
    }

    It "replaces the whole plan's baseline only with -Force, and its own freely" {
        Copy-Item whole.json part.json
        $part = Invoke-PerfScenario shop.perf.psd1 -Only browse

        { $part | Save-PerfBaseline part.json } | Should -Throw '*was not replaced*'
        $part | Save-PerfBaseline part.json -Force
        $part | Save-PerfBaseline part.json

        { Invoke-PerfGate shop.perf.psd1 -Baseline part.json } | Should -Throw '*The baseline is of only browse*'
    }

    It 'completes <Line>' -ForEach @(
        @{ Line = 'Invoke-PerfScenario ./shop.perf.psd1 -Only '; Expected = 'browse', 'checkout', "'check stock'" }
        @{ Line = 'Invoke-PerfGate -Path shop.perf.psd1 -Only browse, CH'; Expected = 'checkout', "'check stock'" }
    ) {
        (TabExpansion2 $Line $Line.Length).CompletionMatches.CompletionText | Should -Be $Expected
    }
}
