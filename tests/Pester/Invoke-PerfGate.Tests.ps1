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

    It 'puts its notes in its reports' {
        $null = Invoke-PerfGate $api 'p50 < 1s' -Iterations 3 -Report noted.html, noted.md -Note 'New cache', 'On staging'

        'noted.html', 'noted.md' | Should -FileContentMatchMultiline '(?s)New cache.*On staging'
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

    It "keeps the profile's limits, but for the one that a rule replaces" {
        $speed.Ms = 2000
        $smoke = @{ Profile = 'Smoke'; WarmUp = 0; Iterations = 1 }

        { Invoke-PerfGate $api 'p50 < 3s' @smoke } | Should -Throw '*p99*'
        (Invoke-PerfGate $api 'p99 < 3s' @smoke).Summary | Should -BeLike "*'p99 < 3s' replaces the Smoke profile's 'p99 < 1s'."
    }

    It 'records several runs of a harmless plan, says so, and starts the file with its key figures' {
        $result = Invoke-PerfGate "$server/fast" -Rate 20 -Duration 200ms -Baseline five.json -Mode Dump -InformationVariable said 6>$null

        $result.Runs | Should -HaveCount 5
        $said -match 'Measuring again' | Should -HaveCount 4
        (Get-Content five.json)[4] | Should -Match '^ +"fast: p50 '
    }

    It 'repeats a plan that writes only as far as -MaxRepeat allows' {
        $post = @{ Uri = "$server/fast"; Method = 'POST'; Rate = 20; Duration = '200ms'; Baseline = 'post.json'; Mode = 'Dump' }
        $before = $server.RequestCount

        $once = Invoke-PerfGate @post

        $server.RequestCount - $before | Should -Be 4
        "$($once.Warnings)" | Should -BeLike '*writes (POST). -MaxRepeat 5 would allow it.*'
        (Invoke-PerfGate @post -MaxRepeat 3 6>$null).Runs | Should -HaveCount 3
    }

    It 'fails a check against a history that holds only other tests' {
        $null = Invoke-PerfGate $api @common -History others -Name other -Mode Dump

        { Invoke-PerfGate $api @common -History others -Mode Check } | Should -Throw '*could not be compared*'
    }

    It 'leads with a baseline that is not there, and names the one that was probably meant' {
        $null = Invoke-PerfGate $api @common -Baseline smoke.json -Mode Dump

        (Invoke-PerfGate $api @common -Baseline smoek.json).Summary | Should -BeLike "Nothing was compared*Did you mean 'smoke.json'?*"
    }

    It 'refuses <Case> before any traffic' -ForEach @(
        @{ Case = 'having nothing to judge by'; Extra = @{} }
        @{ Case = 'a check with no baseline'; Extra = @{ Mode = 'Check'; Baseline = 'absent.json' } }
        @{ Case = 'a rule on no series'; Extra = @{ Rule = 'fats: p95 < 1s' } }
        @{ Case = 'an unknown metric'; Extra = @{ Baseline = 'absent.json'; Metric = 'p5o' } }
        @{ Case = 'a report that cannot be written'; Extra = @{ Rule = 'p95 < 1s'; Report = "$PSCommandPath/r.html" } }
        @{ Case = 'fewer repeats than the plan asks for'; Extra = @{ Rule = 'p95 < 1s'; Repeat = 3; MaxRepeat = 2 } }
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

    It 'exits with <Code> when <Case>' -ForEach @(
        @{ Code = 1; Case = 'Select-Object stops its pipeline'; Script = "`$null = GATE 'count > 5' | Select-Object -First 1" }
        @{ Code = 0; Case = 'Select-Object takes a result that passed'; Script = "`$null = GATE 'count > 0' | Select-Object -First 1" }
        @{ Code = 1; Case = 'its error action is to go on in silence'; Script = "GATE 'count > 5' -ErrorAction SilentlyContinue" }
        @{ Code = 1; Case = 'errors are silenced'; Script = "QUIET; GATE 'count > 5'; exit 0" }
        @{ Code = 2; Case = 'bad configuration is silenced'; Script = "QUIET; GATE 'p95 <<'" }
        @{ Code = 1; Case = 'its caller silences errors'; Script = "QUIET; & { `$ErrorActionPreference = 'Stop'; GATE 'count > 5' }" }
        @{ Code = 1; Case = 'an assertion is silenced'; Script = "QUIET; Import-PerfResult absent.json | Assert-PerfResult" }
        @{ Code = 0; Case = 'errors are silenced and it passes'; Script = "QUIET; GATE 'count > 0' | Assert-PerfResult" }
        @{ Code = 0; Case = 'errors are silenced and its own is caught'; Script = "QUIET; try { GATE 'count > 5' } catch { }" }
    ) {
        $text = $Script.Replace('GATE', "Invoke-PerfGate $server/fast -Iterations 1 -Rule").Replace('QUIET', "`$ErrorActionPreference = 'SilentlyContinue'")

        (Start-Script $text | Wait-Pwsh).ExitCode | Should -Be $Code
    }

    It 'does not exit with 0 after <Signal> during <Moment>, under <Mode>' -Skip:$IsWindows -ForEach @(
        @{ Signal = 'INT'; Mode = '-File'; Moment = 'a command' }
        @{ Signal = 'TERM'; Mode = '-File'; Moment = 'a command' }
        @{ Signal = 'INT'; Mode = '-Command'; Moment = 'a command' }
        @{ Signal = 'INT'; Mode = '-File'; Moment = 'a pause between cmdlets' }
    ) {
        $ready = "ready-$(New-Guid)"
        $wait = "Set-Content $ready 1; Start-Sleep 60"
        $text = $Moment -eq 'a command' ?
            "Invoke-PerfGate -Command { $wait } -ResultPath k6.json -Rule 'p95 < 1s'" :
            "`$result = Invoke-PerfScenario $server/fast -Iterations 1; $wait; `$result | Assert-PerfResult"
        $child = $Mode -eq '-File' ? (Start-Script $text) : (Start-Pwsh $Mode, "Import-Module '$manifest'; $text")
        Wait-Until { Test-Path $ready }

        sh -c "kill -$Signal $($child.Process.Id)"

        ($child | Wait-Pwsh).ExitCode | Should -Not -Be 0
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

Describe '-RequireSensitivity' {
    It 'fails a comparison of too few requests' {
        Invoke-PerfScenario "$server/fast" -Iterations 3 | Save-PerfBaseline few.json

        $result = Import-PerfResult few.json | Compare-PerfBaseline few.json -RequireSensitivity

        $result.Verdict, $result.Findings.Code | Should -Be Fail, LimitNotVisible
    }

    It 'is refused where nothing could honour it' {
        $before = $server.RequestCount

        { Invoke-PerfGate "$server/fast" 'max < 1m' -RequireSensitivity } | Should -Throw '*is about a comparison*'
        { Invoke-PerfComparison /fast -BaselineUri $server.Uri -CandidateUri $server.Uri -RequireSensitivity } | Should -Throw '*needs -Against*'

        $server.RequestCount | Should -Be $before
    }
}
