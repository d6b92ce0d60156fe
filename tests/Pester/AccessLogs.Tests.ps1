BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    . "$PSScriptRoot/Programs.ps1"
    . "$PSScriptRoot/Nginx.ps1"

    # 40 orders, 10 searches with a token, 5 failures and 5 writes.
    function Send-Traffic([string] $Uri) {
        $plan = @{
            BaseUri = $Uri; Users = 1; Iterations = 5
            Scenarios = @{
                Steps = @(
                    @{ Loop = 8; Steps = @{ Path = '/orders/{{rand_int 1 500}}' } }
                    @{ Loop = 2; Steps = @{ Path = '/search?q=red%20%22hat%22&access_token=MARKER' } }
                    @{ Path = '/busy'; ExpectStatus = 503 }
                    @{ Method = 'POST'; Path = '/orders/1' }
                )
            }
        }
        $plan | ConvertTo-Json -Depth 9 | Set-Content traffic.json
        (Invoke-PerfScenario traffic.json).Total.Ok | Should -Be 60
    }

    function Assert-Traffic($Result) {
        ($Result.Series | ForEach-Object { "$($_.Name) $($_.Ok)/$($_.Count)" }) |
            Should -Be 'GET /orders/{id} 40/40', 'GET /search 10/10', 'GET /busy 0/5', 'POST /orders/{id} 5/5'
    }

    function Get-Target([string] $Log) { Get-Content $Log | ForEach-Object { $_.Split('"')[1] } }

    function Wait-Port([int] $Port) {
        Wait-Until { try { [Net.Sockets.TcpClient]::new('127.0.0.1', $Port).Dispose(); $true } catch { $false } }
    }
}
AfterAll { Complete-TestFile }

BeforeDiscovery {
    . "$PSScriptRoot/Programs.ps1"
    . "$PSScriptRoot/Nginx.ps1"
}

Describe "nginx's log" -Skip:$skipNginx {
    BeforeAll {
        $production = Start-Nginx
        try { Send-Traffic $production.Uri } finally { $null = Stop-Nginx $production }
        $log = $production.Log
    }
    BeforeEach { $staging = Start-Nginx }
    AfterEach { $null = Stop-Nginx $staging; $env:PERF_TEST_URL = $null }

    It 'is a result by route, with counts and no latency' {
        $result = Import-PerfResult $log

        Assert-Traffic $result
        $result.Total.P95Ms | Should -BeNullOrEmpty
        ($result | Test-PerfTolerance 'errors < 1%').Verdict | Should -Be Fail
    }

    It 'is one result with its rotated files, by a wildcard or a pipe' {
        $null = New-Item rotated/access.log -Force
        Copy-Item $log rotated/access.log.1
        Copy-Item $log rotated/access.log.2

        (Import-PerfResult rotated/access.log*).Total.Count | Should -Be 120
        (Get-ChildItem rotated | Import-PerfResult).Total.Count | Should -Be 120
    }

    It 'is a baseline, and goes into every report' {
        $result = Import-PerfResult $log | Compare-PerfBaseline $log

        $result.Comparisons.Verdict | Should -Not -Contain Regressed
        foreach ($name in 'a.html', 'a.md', 'a.xlsx', 'a.csv', 'a.xml') {
            $result | Export-PerfReport $name
            $name | Should -Exist
        }
    }

    It 'makes a .<_> plan that sends its reads with their real ids' -ForEach 'psd1', 'yaml', 'json' {
        $files = New-PerfPlan "$_/shop.perf.$_" -From $log
        $env:PERF_TEST_URL = $staging.Uri

        Test-PerfPlan $files[0] | Should -BeTrue
        $result = Invoke-PerfScenario $files[0] -Rate 200 -Iterations 50

        $result.Series.Ok | Should -Be 40, 10
        $null = Stop-Nginx $staging
        $logged = (Get-Target $log) -replace '&access_token=MARKER'
        Get-Target $staging.Log | Should -BeIn $logged
        $files | Select-String MARKER | Should -BeNullOrEmpty
    }

    It 'gives a suite its normal rate' {
        (New-PerfPlan suite/shop.perf.yaml -From $log -Slo 'p95 < 300ms').Name | Should -Contain shop.spike.perf.yaml
    }

    It 'is replayed request for request on the <_> engine' -ForEach 'Auto', 'General' {
        $result = Invoke-PerfScenario -Replay $log -Speed 2 -BaseUri $staging.Uri -Engine $_

        Stop-Nginx $staging | Should -Be 55
        $reads = (Get-Target $log) -like 'GET *' -replace '&access_token=MARKER'
        Get-Target $staging.Log | Sort-Object | Should -Be ($reads | Sort-Object)
        $result.Series.Name | Should -Be 'GET /orders/{id}', 'GET /search', 'GET /busy'
        $result.Total.Failed | Should -Be 5
        $result.AchievedRate | Should -Be $result.WantedRate
    }

    It 'replays writes when they are asked for, and nothing with -WhatIf' {
        Invoke-PerfScenario $staging.Uri -Replay $log -WhatIf 6>$null
        $null = Invoke-PerfScenario $staging.Uri -Replay $log -Speed 4 -IncludeWrites

        Stop-Nginx $staging | Should -Be 60
    }

    It 'refuses <Message> before any traffic' -ForEach @(
        @{ Extra = @{ Rate = 5 }; Message = '-Rate does not go with -Replay' }
        @{ Extra = @{ WarmUp = '1s' }; Message = '-WarmUp does not go with -Replay' }
        @{ Extra = @{ Shard = '1/2' }; Message = 'runs on one host' }
        @{ Extra = @{ Path = 'traffic.json' }; Message = 'takes no plan' }
    ) {
        { Invoke-PerfScenario -Replay $log -BaseUri $staging.Uri @Extra } | Should -Throw "*$Message*"
        Stop-Nginx $staging | Should -Be 0
    }

    It 'needs a target, and -Speed needs a log' {
        { Invoke-PerfScenario -Replay $log } | Should -Throw '*needs a target*'
        { Invoke-PerfScenario $staging.Uri -Speed 2 } | Should -Throw '*only with -Replay*'
    }
}

Describe "Apache's log" -Skip:($IsWindows -or (Test-Missing apache2, /usr/sbin/apache2)) {
    It 'has the times of %D, recognised or stated' {
        $port = Get-FreePort
        $folder = (New-Item apache -ItemType Directory).FullName
        $modules = 'mpm_event', 'authz_core', 'rewrite' |
            ForEach-Object { "LoadModule ${_}_module /usr/lib/apache2/modules/mod_$_.so" }
        $stated = 'LogFormat "%{msec}t|%D|%>s|%m|%U%q" stated'
        Set-Content apache/httpd.conf @"
$($modules -join "`n")
ServerName localhost
Listen 127.0.0.1:$port
PidFile $folder/pid
ErrorLog $folder/error.log
CustomLog $folder/access.log "%h %l %u %t \"%r\" %>s %b \"%{Referer}i\" \"%{User-Agent}i\" %D"
$stated
CustomLog $folder/stated.log stated
RewriteEngine On
RewriteRule ^/busy - [R=503]
RewriteRule ^ - [R=204]
"@
        $apache = Start-Program apache2, /usr/sbin/apache2 '-X', '-d', $folder, '-f', 'httpd.conf'
        try {
            Wait-Port $port
            Send-Traffic "http://127.0.0.1:$port"
            Wait-Until { @(Get-Content apache/stated.log).Count -ge 60 }
        }
        finally { $apache.Kill($true) }

        $slowest = (Get-Content apache/access.log) -notmatch '" [45]0\d ' | ForEach-Object { $_.Split(' ')[-1] / 1000 } |
            Measure-Object -Maximum
        foreach ($result in (Import-PerfResult apache/access.log), (Import-PerfResult apache/stated.log -LogFormat $stated)) {
            Assert-Traffic $result
            $result.Total.MaxMs / $slowest.Maximum | Should -BeGreaterThan 0.5
            $result.Total.MaxMs / $slowest.Maximum | Should -BeLessThan 1.01
        }
    }
}

Describe "HAProxy's log" -Skip:($skipNginx -or (Test-Missing haproxy, /usr/sbin/haproxy)) {
    It 'is a result by route, with times' {
        $backend = Start-Nginx
        $port = Get-FreePort
        Set-Content haproxy.cfg @"
listen shop
    mode http
    option httplog
    log stdout format rfc3164 local0
    timeout client 1m
    timeout server 1m
    timeout connect 1m
    option dontlognull
    bind 127.0.0.1:$port
    server one 127.0.0.1:$(([uri] $backend.Uri).Port)
"@
        $haproxy = Start-Process sh '-c', "`"exec $(Find-Program haproxy, /usr/sbin/haproxy) -f haproxy.cfg >haproxy.log`"" -PassThru
        try {
            Wait-Port $port
            Send-Traffic "http://127.0.0.1:$port"
            Wait-Until { @(Select-String HTTP/1.1 haproxy.log).Count -ge 60 }
        }
        finally { $haproxy.Kill(); $null = Stop-Nginx $backend }

        $result = Import-PerfResult haproxy.log

        Assert-Traffic $result
        $result.Total.P50Ms | Should -Not -BeNullOrEmpty
    }
}
