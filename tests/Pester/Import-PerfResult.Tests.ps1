BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    $imports = Join-Path $fixtures 'imports'
}
AfterAll { Complete-TestFile }

Describe "Other tools' files" {
    It 'come by wildcard and down the pipeline' {
        (Import-PerfResult "$imports/jmeter.*").ForEach({ $_.Total.Count }) | Should -Be 4, 2
        (Get-ChildItem $imports | Import-PerfResult).Count | Should -Be (Get-ChildItem $imports).Count
    }

    It 'serve as a baseline as they are' {
        (Import-PerfResult "$imports/go.txt" | Compare-PerfBaseline "$imports/go.txt").Verdict | Should -Be Pass
    }

    It 'show short times in a fitting unit' {
        Import-PerfResult "$imports/benchmarkdotnet.json" | Out-String | Should -Match '110 ns'
    }

    It 'show the mean where they state no median' {
        Import-PerfResult "$imports/criterion.txt" | Out-String | Should -Match '0.75 ns'
    }

    It 'warn at the prompt of what was left out' {
        Set-Content cut.jtl ((Get-Content "$imports/jmeter.csv" -Raw) -replace '(?s).{25}$') -NoNewline

        $null = Import-PerfResult cut.jtl -WarningVariable warnings

        "$warnings" | Should -BeLike '*killed run*'
    }
}

Describe 'Piped objects' {
    It 'become requests when they have a status' {
        $log = "cs-uri-stem,time-taken,sc-status`n/a,10,200`n/a,30,304`n/b,5,500`n/b,-,200" | ConvertFrom-Csv

        $result = $log | Import-PerfResult -ValueProperty time-taken -SeriesProperty cs-uri-stem -StatusProperty sc-status -Unit ms

        $result.Series.Name | Should -Be '/a', '/b'
        $result.Total.Ok, $result.Total.Failed, $result.Total.MeanMs | Should -Be 2, 1, 20
        $result.Warnings -like '1 row could not be read*' | Should -HaveCount 1
    }

    It 'keep their runs and units' {
        $rows = @{ Series = 'q'; Run = 1; Value = 2; Unit = 's' }, [pscustomobject] @{ Series = 'q'; Run = 2; Value = [timespan] '0:0:4' }

        $result = Import-PerfResult -InputObject $rows

        $result.Runs.Count, $result.Series[0].MeanMs | Should -Be 2, 3000
    }

    It 'are refused when a property is misspelt' {
        { [pscustomobject] @{ Ms = 1; Page = 'a' } | Import-PerfResult -ValueProperty Ms -SeriesProperty Pgae -Unit ms } | Should -Throw "*Did you mean 'Page'*"
    }
}

Describe "NBomber's configuration" {
    It 'drives our scenarios by name' {
        $scenarios = (New-PerfScenario buy (New-PerfStep -Path '/{{Page}}')), (New-PerfScenario idle (New-PerfStep -Path '/fast'))

        $result = $scenarios | Invoke-PerfScenario -BaseUri $server.Uri -Config "$fixtures/nbomber-config.json"

        $result.Name, $result.Series.Name, $result.Total.Failed | Should -Be nightly, buy, 0
        $result.Checks.Verdict | Should -Be Pass, Pass, Pass
        $result.Warnings -like '*not honoured: ReportFolder*' | Should -HaveCount 1
    }
}

Describe "A team's own command" {
    BeforeAll { $write = { Get-Content "$imports/jmeter.csv" | Set-Content "$(New-Item report -ItemType Directory -Force)/$(New-Guid).jtl" } }

    It 'is gated by the file that it has just written' {
        (Invoke-PerfGate -Command $write -ResultPath 'report/*.jtl' -Rule 'p95 < 1s', 'errors < 60%').Verdict | Should -Be Pass
        { Invoke-PerfGate -Command $write -ResultPath 'report/*.jtl' -Rule 'p95 < 1ms' } | Should -Throw -ErrorId PerfOps.GateFailed
    }

    It 'does not pass on a stale file' {
        & $write

        { Invoke-PerfGate -Command { } -ResultPath 'report/*.jtl' -Rule 'p95 < 1s' } | Should -Throw '*from before it ran*'
    }

    It 'does not pass when it fails, and still reports' {
        Copy-Item "$imports/jmeter.csv" source.jtl
        $line = $IsWindows ? 'type source.jtl > out.jtl & exit 7' : 'cat source.jtl > out.jtl; exit 7'

        { Invoke-PerfGate -Command $line -ResultPath out.jtl -Rule 'p95 < 1s' -Report out.md } | Should -Throw '*exit code 7*'

        'out.md' | Should -FileContentMatch 'café'
    }

    It 'does not run under -WhatIf' {
        Invoke-PerfGate -Command { New-Item ran } -ResultPath ran -Rule 'p95 < 1s' -WhatIf

        'ran' | Should -Not -Exist
    }
}
