BeforeAll { . "$PSScriptRoot/Setup.ps1" }
AfterAll { Complete-TestFile }

Describe 'Invoke-PerfScenario' {
    It 'takes a URL by position, by name, or as a path under a base' {
        $results = @(
            Invoke-PerfScenario "$server/fast" -Iterations 2
            Invoke-PerfScenario -Uri ([uri] "$server/fast") -Iterations 2
            Invoke-PerfScenario /fast -BaseUri $server.Uri -Iterations 2
            $env:PERF_TEST_URL = $server.Uri
            try { Invoke-PerfScenario -Uri /fast -Iterations 2 } finally { $env:PERF_TEST_URL = $null }
        )

        $results.Series.Name | Should -Be (@('fast') * 4)
        $results.Total.Ok | Should -Be (@(2) * 4)
    }

    It 'reads one plan alike from .psd1, .json and .yaml' {
        Set-Content a.psd1 "@{ Iterations = 4; Scenarios = @(@{ Name = 's'; Steps = @(@{ Path = '/fast'; Json = @{ b = 1.5; a = `$true, 'x' } }) }) }"
        Set-Content a.json '{ "Iterations": 4, "Scenarios": [{ "Name": "s", "Steps": [{ "Path": "/fast", "Json": { "a": [true, "x"], "b": 1.50 } }] }] }'
        Set-Content a.yaml "iterations: 4`nscenarios:`n- name: s`n  steps:`n  - path: /fast`n    json: { a: [true, x], b: 1.5 }"

        $results = 'a.psd1', 'a.json', 'a.yaml' | Invoke-PerfScenario -BaseUri $server.Uri

        $results.Total.Ok | Should -Be 4, 4, 4
        $results.Runs.PlanFingerprint | Select-Object -Unique | Should -HaveCount 1
        Test-Json -Path a.json -SchemaFile "$root/module/schemas/plan.schema.json" | Should -BeTrue
    }

    It 'takes stages, and durations as text, numbers or time spans' {
        $stages = @{ Rate = 20; Duration = 0.5; Ramp = $true }, @{ Rate = 20; Duration = [timespan]::FromSeconds(0.25) }

        $total = (Invoke-PerfScenario "$server/fast" -Stage $stages -Timeout 1m).Total

        $total.Count + $total.Dropped | Should -Be 10
    }

    It 'saves to -OutFile and among the recent results, and still emits' {
        $result = Invoke-PerfScenario "$server/fast" -Iterations 3 -Name kept -OutFile new/run.json

        $result.Total.Count | Should -Be 3
        (Import-PerfResult new/run.json).Total.MaxMs | Should -Be $result.Total.MaxMs
        (Import-PerfResult -Last).Name | Should -Be kept
    }

    It 'refuses <Case> before any traffic' -ForEach @(
        @{ Case = 'a bad duration'; Extra = @{ Duration = '10x' }; Message = "-Duration: '10x' is not a duration*" }
        @{ Case = 'an unknown profile'; Extra = @{ Profile = 'Laod' }; Message = "*Did you mean 'Load'?" }
        @{ Case = 'a rate of zero'; Extra = @{ Rate = 0 }; Message = '-Rate: expected a number*' }
        @{ Case = 'a base beside a full URL'; Extra = @{ BaseUri = 'http://127.0.0.1:1' }; Message = '*already names its host*' }
        @{ Case = 'an output file that cannot be written'; Extra = @{ OutFile = '.' }; Message = '*is a folder*' }
    ) {
        $before = $server.RequestCount

        { Invoke-PerfScenario "$server/fast" @Extra } | Should -Throw $Message

        $server.RequestCount | Should -Be $before
    }

    It 'sends nothing when a later cmdlet of the pipeline has bad input' {
        Set-Content broken.json '{'
        $before = $server.RequestCount

        { Invoke-PerfScenario "$server/fast" | Test-PerfTolerance 'p95 << 1' } | Should -Throw '*p95 << 1*'
        { Invoke-PerfScenario "$server/fast" | Test-PerfTolerance 'erors < 1%' } | Should -Throw "*Did you mean 'errors'*"
        { Invoke-PerfScenario "$server/fast" | Compare-PerfBaseline broken.json } | Should -Throw '*broken.json*'
        { Invoke-PerfScenario "$server/fast" | Export-PerfReport report.pdf } | Should -Throw '*report.pdf*'

        $server.RequestCount | Should -Be $before
    }

    It 'names the file, the line and the likely key' {
        Set-Content api.perf.psd1 "@{`n Scenarios = @{ Steps = @{ Path = '/' } }`n Stages = @{ Rate = 1; Duration = 1 },`n @{ Rate = 1; Durration = 1 }`n}"

        { Invoke-PerfScenario api.perf.psd1 -BaseUri $server.Uri } |
            Should -Throw 'api.perf.psd1 line 4: unknown key ''Durration'' in Stages`[1`]. Did you mean ''Duration''?'
    }

    It 'never runs code in a plan: <_>' -ForEach '$(New-Item ran)', '"$(New-Item ran)"', '{ New-Item ran }', '$env:PATH' {
        Set-Content code.psd1 "@{ Name = $_ }"

        { Invoke-PerfScenario code.psd1 } | Should -Throw 'code.psd1 line 1: a data file holds only data*'

        'ran' | Should -Not -Exist
    }

    It 'with -WhatIf prints the stages, and the whole pipeline sends, writes and raises nothing' {
        $before = $server.RequestCount

        $run = Start-Script -Environment @{ PERFOPS_DATA_DIR = "$TestDrive/dry" } @"
Invoke-PerfScenario $server/fast -Profile Spike -OutFile dry/run.json -WhatIf | Test-PerfTolerance |
    Save-PerfBaseline dry/b.json -PassThru | Export-PerfReport dry/r.html -PassThru | Assert-PerfResult
"@ | Wait-Pwsh

        $run.Output | Should -Match '(?s)Stage 2: 50 users for 10s.*up to 675 requests'
        $run.ExitCode, $run.Errors | Should -Be 0, ''
        'dry' | Should -Not -Exist
        $server.RequestCount | Should -Be $before
    }

    It 'shows stage, rate, p95 and errors on the progress bar' {
        $shell = [powershell]::Create().AddScript("Import-Module '$manifest'; Invoke-PerfScenario $server/fast -Rate 20 -Duration 4s")
        $names = 'CI', 'GITHUB_ACTIONS', 'TF_BUILD'
        $saved = $names | ForEach-Object { [Environment]::GetEnvironmentVariable($_) ?? '' }
        try {
            $names | ForEach-Object { Set-Item "env:$_" '' }
            $null = $shell.Invoke()
            @($shell.Streams.Progress.StatusDescription) -match '^stage 1/1: \ds, [\d.]+/s, p95 [\d.,]+ ms, \d+ errors?$' | Should -Not -BeNullOrEmpty
        }
        finally {
            0..2 | ForEach-Object { Set-Item "env:$($names[$_])" $saved[$_] }
            $shell.Dispose()
        }
    }

    It 'writes plain lines to a CI log' {
        $run = Start-Script "`$null = Invoke-PerfScenario $server/fast -Rate 5 -Duration 8s" @{ CI = 'true' } | Wait-Pwsh

        $run.Output | Should -Match '(?m)^PerfOps fast: stage 1/1: \ds, .*p95'
        $run.Output | Should -Not -Match "`e"
    }

    It 'keeps a canary secret out of every output' {
        Set-Content secret.yaml "Headers: { X-Key: '{{env.CANARY}}' }`nScenarios: { Steps: { Path: '/flaky/{{env.CANARY}}?k=CANARY1', Json: { password: CANARY2 } } }"
        $url = $server.Uri.Replace('//', '//me:CANARY3@')
        $script = @"
`$VerbosePreference = 'Continue'
`$header = @{ Authorization = 'Bearer CANARY4'; Cookie = ConvertTo-SecureString 'id=CANARY5' -AsPlainText }
Invoke-PerfScenario secret.yaml -BaseUri '$url' -Header `$header -WhatIf
`$results = @(
    Invoke-PerfScenario secret.yaml -BaseUri '$url' -Header `$header -Iterations 3
    Invoke-PerfScenario '$url/fail?token=CANARY6' -Iterations 3 -WaitFor '/fail?token=CANARY7' -WaitTimeout 0.3
) | Test-PerfTolerance 'errors < 1%' | Export-PerfReport secret/r.html, secret/r.md, secret/r.json -PassThru
`$results | Out-String
`$results | Export-Clixml secret/r.xml
try { `$results | Assert-PerfResult } catch { "`$_" }
try { Invoke-PerfScenario 'htp://me:CANARY8@127.0.0.1/?k=CANARY9' } catch { "`$_" }
"@

        $run = Start-Script $script @{ CANARY = 'CANARY0'; PERFOPS_DATA_DIR = "$TestDrive/secret" } | Wait-Pwsh

        $files = Get-ChildItem secret -Recurse -File
        $files | Should -HaveCount 6
        $run.Output | Should -Match 'failed the performance gate'
        "$($run.Output) $($run.Errors) $($files | Get-Content -Raw)" | Should -Not -Match 'CANARY\d'
    }
}

Describe 'Stopping a run' -Skip:$IsWindows {
    It 'on SIG<_> still tears down' -ForEach 'INT', 'TERM' {
        $child = Start-Script @"
New-PerfScenario wait { Set-Content began$_ 1; Start-Sleep 200 } |
    Invoke-PerfScenario -Users 1 -Duration 4m -Timeout 4m -Teardown { Set-Content ended$_ 1 }
"@
        $signal = $_
        Wait-Until { Test-Path "began$signal" }
        sh -c "kill -$signal $($child.Process.Id)"

        ($child | Wait-Pwsh).ExitCode | Should -Not -Be 0
        "ended$signal" | Should -Exist
    }

    It 'on SIG<Signal> leaves an aborted result <Where> and a failing exit code' -ForEach @(
        @{ Signal = 'INT'; Where = 'among the recent ones'; Save = ''; Open = @{ Last = $true } }
        @{ Signal = 'TERM'; Where = 'in -OutFile'; Save = '-OutFile part.json'; Open = @{ Path = 'part.json' } }
    ) {
        $target = Start-PerfDemoServer -Delay 1h
        try {
            $child = Start-Script "Invoke-PerfScenario $target -Users 3 -Duration 4m -Timeout 4m $Save; 'went on'"
            Wait-Until { $target.RequestCount -eq 3 }
            sh -c "kill -$Signal $($child.Process.Id)"
            $run = $child | Wait-Pwsh
        }
        finally {
            $target.Stop()
        }

        $result = Import-PerfResult @Open
        $result.Status | Should -Be Aborted
        $result.Total.Count, $result.Total.Interrupted | Should -Be 3, 3
        $run.ExitCode | Should -Not -Be 0
        $run.Output | Should -Not -Match 'went on'
    }
}
