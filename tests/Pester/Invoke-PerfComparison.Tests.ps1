BeforeAll { . "$PSScriptRoot/Setup.ps1" }
AfterAll { Complete-TestFile }

Describe 'Invoke-PerfComparison' {
    It 'sends a plan to both servers, counts what the candidate saw, and fails the slower one' {
        $slow = Start-PerfDemoServer -Delay 300ms
        $before = $server.RequestCount
        try {
            $result = Invoke-PerfComparison /fast -BaselineUri $server.Uri -CandidateUri $slow.Uri -Users 2 -Metric p50 -MaxDuration 5s -Threshold 'p50 < 200ms'
        }
        finally {
            $slow.Stop()
        }

        $result.Comparisons[0].Verdict, $result.Checks.Verdict | Should -Be Regressed, Fail
        $result.Total.Count + $result.Runs.WarmUpCount | Should -Be $slow.RequestCount
        $server.RequestCount | Should -BeGreaterThan $before
        ($result | Export-PerfResult ab.json -PassThru).Total.Count | Should -Be (Import-PerfResult ab.json).Total.Count
    }

    It 'compares script blocks <How>' -ForEach @(@{ How = 'in turns'; Concurrent = $false }, @{ How = 'at the same moment'; Concurrent = $true }) {
        $more = 12

        $result = Invoke-PerfComparison -Baseline { $_.LatencyMs = 10 } -Candidate { $_.LatencyMs = $using:more } -Concurrent:$Concurrent

        $result.Comparisons.ChangePercent, $result.Verdict | Should -Be 20, Fail
    }

    It 'fails a command that fails, however fast it is' {
        (Invoke-PerfComparison -Baseline 'exit 0' -Candidate 'exit 1' -MaxDuration 2s).Verdict | Should -Be Fail
    }

    It 'names the side that cannot be reached' {
        $gone = Start-PerfDemoServer
        $gone.Stop()

        (Invoke-PerfComparison /fast -BaselineUri $gone.Uri -CandidateUri $server.Uri).AbortReason | Should -BeLike 'The baseline: *unreachable*'
    }

    It 'refuses what would measure one server twice, or mixes the kinds' {
        Set-Content fixed.yaml "Scenarios: { Steps: { Path: '$server/fast' } }"

        { Invoke-PerfComparison fixed.yaml -BaselineUri $server.Uri -CandidateUri $server.Uri } | Should -Throw '*the very same*'
        { Invoke-PerfComparison /fast -BaselineUri $server.Uri } | Should -Throw '*-CandidateUri*'
        { Invoke-PerfComparison -Baseline { } -Candidate { $root } -Concurrent } | Should -Throw '*$using:root*'
        { Invoke-PerfComparison -Baseline { } -Candidate { } -Users 4 } | Should -Throw '-Users: *'
    }
}
