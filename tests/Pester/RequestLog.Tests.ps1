BeforeAll { . "$PSScriptRoot/Setup.ps1" }
AfterAll { Complete-TestFile }

Describe '-RequestLog' {
    It 'has a row for each request that the engine <Engine> sent, and imports again from <File>' -ForEach @(
        @{ Engine = 'Auto'; File = 'logs/requests.csv' }
        @{ Engine = 'General'; File = 'requests.jsonl' }
    ) {
        $log, $before = "$TestDrive/$File", $server.RequestCount

        $live = Invoke-PerfScenario "$($server.Uri)/fast?access_token=MARKER123" -Users 4 -Iterations 500 -Engine $Engine -Traceparent -RequestLog $log

        $rows = $File -like '*.csv' ? (Import-Csv $log) : (Get-Content $log | ConvertFrom-Json)
        $rows | Should -HaveCount ($server.RequestCount - $before)
        $rows.status | Sort-Object -Unique | Should -Be 200
        $rows.trace_id | Sort-Object -Unique | Should -HaveCount $live.Total.Count
        $rows.Where({ $_.connect_ms }).Count | Should -BeGreaterThan 0
        Get-Content $log -Raw | Should -Not -Match MARKER
        $imported = Import-PerfResult $log
        $imported.Total | ConvertTo-Json | Should -Be ($live.Total | ConvertTo-Json)
        $phases = { $args[0].Metrics.Where({ $_.Metric -match '^(first_byte|connect|download)_p' }).ForEach({ "$($_.Metric) $($_.Value)" }) }
        & $phases $live | Should -Not -BeNullOrEmpty
        & $phases $imported | Should -Be (& $phases $live)
    }

    It 'numbers the runs of a gate' {
        $null = Invoke-PerfGate "$($server.Uri)/fast" 'errors < 1%' -Iterations 3 -Repeat 2 -RequestLog $TestDrive/gate.csv 6>$null

        (Import-Csv $TestDrive/gate.csv).run | Should -Be 1, 1, 1, 2, 2, 2
    }

    It 'refuses <Why> before any traffic' -ForEach @(
        @{ Why = 'another kind of file'; Said = '*.csv or a .jsonl*'; Run = { Invoke-PerfScenario $server.Uri -RequestLog $TestDrive/log.json } }
        @{ Why = 'a folder'; Said = '*is a folder*'; Run = { Invoke-PerfScenario $server.Uri -RequestLog (New-Item $TestDrive/folder.csv -Type Directory) } }
        @{ Why = 'a command'; Said = '*nothing that describes a load*'; Run = { Invoke-PerfGate -Command 'true' -ResultPath x.json -RequestLog $TestDrive/log.csv } }
        @{ Why = 'two versions'; Said = '*two versions*'; Run = { Invoke-PerfGate $server.Uri -Against main -RequestLog $TestDrive/log.csv } }
        @{ Why = 'a broker'; Said = '*broker*'; Run = { Invoke-PerfScenario mqtt://127.0.0.1:1 -RequestLog $TestDrive/log.csv } }
    ) {
        $before = $server.RequestCount

        $Run | Should -Throw $Said

        $server.RequestCount | Should -Be $before
        "$TestDrive/log.csv" | Should -Not -Exist
    }

    It 'keeps the log of the first of two piped plans' {
        'a', 'b' | ForEach-Object { Set-Content "$TestDrive/$_.perf.psd1" "@{ Iterations = 2; Scenarios = @{ Name = '$_'; Steps = @{ Path = '/fast' } } }" }

        { Get-Item $TestDrive/*.perf.psd1 | Invoke-PerfScenario -BaseUri $server.Uri -RequestLog $TestDrive/two.csv } | Should -Throw '*holds one test*'

        (Import-Csv $TestDrive/two.csv).series | Should -Be a, a
    }
}
