BeforeDiscovery {
    . "$PSScriptRoot/../Shops/Shops.ps1"
    $canRun = $env:PERFOPS_REQUIRE_SERVERS -or ((Find-Postgres) -and (Get-Command npm, git -ErrorAction Ignore).Name.Count -ge 2)
}
BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    . "$PSScriptRoot/Programs.ps1"
    . "$PSScriptRoot/../Shops/Shops.ps1"
}
AfterAll { Complete-TestFile }

# No verdict here rests on the machine's speed: counts are exact, and a method is only looked for in a profile.
Describe 'A shop in <_> over PostgreSQL' -Skip:(-not $canRun) -ForEach 'aspnet', 'node' {
    BeforeAll {
        $stack = $_
        $stopDatabase = Start-ShopDatabase (Get-FreePort)
        $start = Build-Shop $stack "$TestDrive/$stack"
        $quick = @{ Users = 1; Iterations = 30 }
    }
    AfterAll { & $stopDatabase }
    BeforeEach { New-ShopRepository "$TestDrive/$(New-Guid)" $start }

    It 'fails a branch on its N+1 whatever the time, and names the statement' {
        Set-Content fault n-plus-one

        $run = Start-Script 'Invoke-PerfGate shop.perf.json -Against main -Duration 0.2s -MaxRepeat 1 -OutFile result.json -Report why.md' | Wait-Pwsh

        $run.ExitCode | Should -Be 1 -Because $run.Errors
        $result = Import-PerfResult result.json
        $row = $result.Comparisons.Where({ $_.Series -eq 'orders' -and $_.Metric -eq 'queries' })
        "$($row.Verdict) $($row.Baseline) $($row.Current)" | Should -Be 'Regressed 2 11'
        $result.Causes.Where({ $_.Series -eq 'orders' })[0].Name | Should -Be 'select order_id, product, quantity from lines where order_id = any($1)'
        $run.Output, (Get-Content why.md -Raw) | Should -Match '11 queries a request, up from 2'
        Test-Json -Path result.json -SchemaFile "$root/module/schemas/result.schema.json" | Should -BeTrue
    }

    It "counts as many queries as PostgreSQL does, when a later rule names them" {
        Set-Content fault n-plus-one
        $steps = @(@{ Path = '/orders/7' }) + @(if ($stack -eq 'aspnet') { @{ Path = '/totals' } })
        $plan = Get-Content shop.perf.json | ConvertFrom-Json -AsHashtable
        $plan.Scenarios = @(@{ Name = 'shop'; Steps = $steps })
        $plan | ConvertTo-Json -Depth 9 | Set-Content shop.perf.json
        $null = Invoke-Sql 'select pg_stat_statements_reset()'

        $result = Invoke-PerfScenario shop.perf.json @quick | Test-PerfTolerance 'queries <= 2'

        $iterations = ($result.Total.Count + $result.Runs[0].WarmUpCount) / $steps.Count
        $executed = Invoke-Sql "select sum(calls) from pg_stat_statements where query ~ 'from (orders|lines)'"
        ($result.Checks.Actual | Measure-Object -Sum).Sum * $iterations | Should -Be ([int] $executed)
        $result.Verdict | Should -Be Fail
    }

    It 'shows its work with no literal or secret, and its busiest method with the line' {
        Set-Content fault hashing

        $result = Invoke-PerfScenario shop.perf.json @quick -Explain -OutFile result.json

        $result.Work.Where({ $_.Series -eq 'customer' -and $_.Kind -eq 'Query' }).Name | Should -Be 'select id, name from customers where email = ?'
        Get-Content result.json -Raw | Should -Not -Match 'canary|example\.com'
        $result | Export-PerfReport -Format Html | Should -Match '(?i)fingerprint</td>\s*<td[^>]*>[^<]*pbkdf2[^<]*</td>\s*<td[^>]*>(Store\.cs|shop\.js):\d+'
        $result.Metrics.Where({ $_.Metric -eq 'allocated_per_request' }).Count | Should -Be 3
    }

    It 'is looked into while it runs by itself, and shows its call without the id' {
        Set-Content fault added-call
        $port, $receiver = (Get-FreePort), (Get-FreePort)
        $variables = @{
            PORT = "$port"; OTEL_NODE_RESOURCE_DETECTORS = 'env'; OTEL_METRICS_EXPORTER = 'none'; OTEL_LOGS_EXPORTER = 'none'
            OTEL_EXPORTER_OTLP_ENDPOINT = "http://127.0.0.1:$receiver"; OTEL_EXPORTER_OTLP_PROTOCOL = 'http/json'; OTEL_EXPORTER_OTLP_COMPRESSION = 'gzip'
        }
        $program, $arguments = $start.Replace('{{port}}', $port).Split(' ')
        $shop = Start-Process $program $arguments -Environment $variables -PassThru -RedirectStandardOutput shop.log
        $source = $stack -eq 'aspnet' ? @{ Watch = @{ Process = $shop.Id } } : @{ Telemetry = @{ Port = $receiver } }
        @{ Scenarios = @{ Name = 'orders'; Steps = @{ Path = '/orders/7' } } } + $source | ConvertTo-Json -Depth 9 | Set-Content live.json

        $result = try { Invoke-PerfScenario live.json -BaseUri "http://127.0.0.1:$port" -WaitFor /health @quick -Explain } finally { $shop.Kill() }

        $call = $result.Work.Where({ $_.Kind -eq 'Call' })
        "$($call.CallsPerRequest) $($call.Name)" | Should -Be '1 GET 127.0.0.1/stock/{id}'
    }
}

Describe 'The flame graph' -Skip:(-not (Get-Command chromium -ErrorAction Ignore)) {
    It 'zooms and finds, with the one script that the page allows' {
        Set-Content stacks.txt 'main;search;sort 30', 'main;orders 10'
        $page = Import-PerfResult stacks.txt | Export-PerfReport -Format Html
        $try = "document.querySelector('[title^=orders]').click(); const box = document.querySelector('input'); box.value = 'SORT'; box.dispatchEvent(new Event('input'));"
        $hash = [Convert]::ToBase64String([Security.Cryptography.SHA256]::HashData([Text.Encoding]::UTF8.GetBytes($try)))
        Set-Content flames.html $page.Replace("script-src ", "script-src 'sha256-$hash' ").Replace('</body>', "<script>$try</script></body>")

        $shown = chromium --headless --no-sandbox --disable-background-networking --user-data-dir="$TestDrive/browser" --dump-dom "file://$PWD/flames.html" 2> $null | Out-String

        [regex]::Matches($shown, 'class="frame zoomed".*?>(\w+)</span>').ForEach({ $_.Groups[1].Value }) | Should -Be profile, main, orders
        $shown | Should -Match 'found"[^>]*>sort<'
    }
}
