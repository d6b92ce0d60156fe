BeforeAll { . "$PSScriptRoot/Setup.ps1" }
AfterAll { Complete-TestFile }

Describe 'Invoke-PerfGate' {
    BeforeAll {
        # Its latency is stated, so that no verdict here depends on the speed of the machine.
        $speed = @{ Ms = 100 }
        $api = New-PerfScenario api { $_.LatencyMs = ($using:speed).Ms }
        $common = @{ Iterations = 3; Metric = 'p50' }
    }

    BeforeEach { $speed.Ms = 100 }

    It 'advises with no baseline, dumps, checks, and reports even when it fails' {
        (Invoke-PerfGate $api @common -Baseline b.json).Verdict | Should -Be Warn
        'b.json' | Should -Not -Exist
        (Invoke-PerfGate $api @common -Baseline b.json -Mode Dump).Verdict | Should -Be Pass
        (Invoke-PerfGate $api @common -Baseline b.json -Mode Check).Verdict | Should -Be Pass
        $speed.Ms = 200

        { Invoke-PerfGate $api @common -Baseline b.json -Report out/r.html, out/r.xml -History h -OutFile out/run.json } | Should -Throw -ErrorId PerfOps.GateFailed

        'out/r.html', 'out/r.xml' | Should -FileContentMatch 'Regressed'
        (Get-PerfHistory h).Verdict, (Import-PerfResult out/run.json).Verdict | Should -Be Fail, Fail
    }

    It 'does not dump a result that breaks its rules' {
        { Invoke-PerfGate $api 'p50 < 1ms' @common -Baseline never.json -Mode Dump } | Should -Throw '*not recorded*'

        'never.json' | Should -Not -Exist
    }

    It 'takes a history as its baseline, which a dump pins' {
        $null = Invoke-PerfGate $api @common -History nights -Mode Dump
        $speed.Ms = 200

        { Invoke-PerfGate $api @common -History nights } | Should -Throw -ErrorId PerfOps.GateFailed

        (Get-PerfHistory nights).ForEach({ [bool] $_.PinnedAt }) | Should -Be $true, $false
    }

    It "uses the profile's limits only when no other rule was given" {
        $speed.Ms = 2000

        { Invoke-PerfGate $api -Profile Smoke -WarmUp 0 -Iterations 1 } | Should -Throw '*p99*'
        (Invoke-PerfGate $api 'p50 < 3s' -Profile Smoke -WarmUp 0 -Iterations 1).Checks.Rule | Should -Be 'p50 < 3s'
    }

    It 'refuses <Case> before any traffic' -ForEach @(
        @{ Case = 'having nothing to judge by'; Extra = @{} }
        @{ Case = 'a check with no baseline'; Extra = @{ Mode = 'Check'; Baseline = 'absent.json' } }
        @{ Case = 'a rule on no series'; Extra = @{ Rule = 'fats: p95 < 1s' } }
        @{ Case = 'an unknown metric'; Extra = @{ Baseline = 'absent.json'; Metric = 'p5o' } }
        @{ Case = 'a report that cannot be written'; Extra = @{ Rule = 'p95 < 1s'; Report = "$PSCommandPath/r.html" } }
        @{ Case = 'a webhook that is no URL'; Extra = @{ Rule = 'p95 < 1s'; Slack = 'hooks' } }
    ) {
        $before = $server.RequestCount

        { Invoke-PerfGate "$server/fast" @Extra } | Should -Throw -ErrorId PerfOps.InvalidInput

        $server.RequestCount | Should -Be $before
    }

    It 'exits with <Code> for <Case>' -ForEach @(
        @{ Code = 0; Case = 'a pass'; Line = "'p95 < 1m'" }
        @{ Code = 1; Case = 'a breach'; Line = "'count > 5'" }
        @{ Code = 2; Case = 'bad configuration'; Line = "'p95 <<'" }
        @{ Code = 3; Case = 'an aborted run'; Line = "'p95 < 1m' -WaitFor /fail -WaitTimeout 0.1" }
        @{ Code = 0; Case = 'a dry run'; Line = "'count > 5' -Report dry/r.html -History dry/h -WhatIf" }
    ) {
        $gate = "Invoke-PerfGate $server/fast $Line -Iterations 1"

        (Start-Script $gate | Wait-Pwsh).ExitCode | Should -Be $Code
        (Start-Pwsh '-Command', "`$ErrorActionPreference = 'Stop'; Import-Module '$manifest'; $gate" | Wait-Pwsh).ExitCode | Should -Be $Code
        'dry' | Should -Not -Exist
    }

    It 'leaves the exit code alone when its error is caught' {
        (Start-Script "try { Invoke-PerfGate $server/fast 'p95 <<' } catch { }" | Wait-Pwsh).ExitCode | Should -Be 0
    }

    It 'dumps when <Who> asks, and publishes to the job' -ForEach @(
        @{ Who = 'a variable'; Label = 'other'; Mode = 'dump' }, @{ Who = 'a label'; Label = 'dump-performance'; Mode = '' }
    ) {
        Set-Content event.json "{ `"pull_request`": { `"number`": 1, `"labels`": [{ `"name`": `"$Label`" }] } }"
        $job = @{
            GITHUB_ACTIONS = 'true'; GITHUB_EVENT_PATH = "$PWD/event.json"; PERFOPS_MODE = $Mode
            GITHUB_STEP_SUMMARY = "$PWD/$Label.md"; GITHUB_OUTPUT = "$PWD/$Label.txt"; GITHUB_TOKEN = ''; GH_TOKEN = ''
        }

        $run = Start-Script "Invoke-PerfGate $server/fast -Iterations 1 -Baseline $Label.json" $job | Wait-Pwsh

        $run.ExitCode | Should -Be 0
        $run.Output | Should -Match 'no comment: there is no token'
        "$Label.json" | Should -Exist
        "$Label.md" | Should -FileContentMatch 'recorded as the baseline'
        "$Label.txt" | Should -FileContentMatch '^verdict=Pass$'
    }
}

Describe 'Publish-PerfReport' {
    BeforeAll { $result = Import-PerfResult "$fixtures/result-v1.json" }

    It 'writes log commands at the start of a line, however long' {
        $run = Start-Script "Import-PerfResult '$fixtures/result-v1.json' | Publish-PerfReport" @{ TF_BUILD = 'True'; AGENT_TEMPDIRECTORY = "$TestDrive"; SYSTEM_PULLREQUEST_PULLREQUESTID = '' } | Wait-Pwsh

        $run.Output -split '\r?\n' -notmatch '^##vso\[task\.' | Should -BeNullOrEmpty
        $run.Output | Should -Match 'logissue type=error'
    }

    It 'sends a webhook, but not under -WhatIf, and passes over an empty one' {
        $before = $server.RequestCount

        $result | Publish-PerfReport -Webhook "$server/fast" -WhatIf
        ($result | Publish-PerfReport -Webhook (ConvertTo-SecureString "$server/fast" -AsPlainText) -Slack '' -PassThru).Verdict | Should -Be Fail

        $server.RequestCount - $before | Should -Be 1
    }
}
