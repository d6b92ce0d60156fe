# Runs the real k6, Locust and wrk against nginx, and holds what PerfOps reads against what they and nginx say.
BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    . "$PSScriptRoot/Programs.ps1"
    . "$PSScriptRoot/Nginx.ps1"

    function Assert-Near([double] $Actual, [double] $Expected, [double] $Share) {
        $Expected | Should -BeGreaterThan 0
        [math]::Abs($Actual - $Expected) | Should -BeLessOrEqual ($Expected * $Share) -Because "$Actual should be near $Expected"
    }
}
AfterAll { Complete-TestFile }

BeforeDiscovery {
    . "$PSScriptRoot/Programs.ps1"
    . "$PSScriptRoot/Nginx.ps1"

    # Debian has no k6, so even a build that requires its servers may lack this one, and Locust.
    $lacksK6 = $skipNginx -or -not (Find-Program k6)
    $lacksLocust = $skipNginx -or -not (Find-Program locust)
    $lacksWrk = $skipNginx -or (Test-Missing wrk)
}

Describe 'What the real k6 writes' -Skip:$lacksK6 {
    BeforeAll {
        $nginx = Start-Nginx
        Set-Content test.js @"
import http from 'k6/http';
import { sleep } from 'k6';
export const options = {
    scenarios: { shop: { executor: 'constant-arrival-rate', rate: 50, duration: '2s', preAllocatedVUs: 2, maxVUs: 2 } },
    thresholds: { http_req_duration: ['p(95)<60000', 'max<0'], http_req_failed: ['rate<0.1', 'rate<0.9'], 'http_req_duration{name:never}': ['p(95)<500'] },
};
export default () => { http.get('$($nginx.Uri)/home?user=' + __ITER); http.get('$($nginx.Uri)/busy'); sleep(0.1); };
export const handleSummary = data => ({ 'summary.json': JSON.stringify(data) });
"@
        try { k6 run --quiet --no-usage-report --address 127.0.0.1:0 --summary-export export.json --out json=log.jsonl --out csv=log.csv test.js *> k6.log }
        finally { $served = Stop-Nginx $nginx }
        $own = (Get-Content export.json -Raw | ConvertFrom-Json).metrics
    }

    It 'gives its counts, from <_>' -ForEach export.json, summary.json, log.jsonl, log.csv {
        $total = (Import-PerfResult $_).Total

        $total.Count, $total.Failed | Should -Be $served, ($served / 2)
        $total.Count, $total.BytesReceived, $total.Dropped | Should -Be $own.http_reqs.count, $own.data_received.count, $own.dropped_iterations.count
        $total.Dropped | Should -BeGreaterThan 0
    }

    It 'gives its latency of successes, from <_>' -ForEach log.jsonl, log.csv {
        $result = Import-PerfResult $_
        $successes = $own.'http_req_duration{expected_response:true}'

        $result.Series.Name | Should -Be 'GET /home', 'GET /busy'
        Assert-Near $result.Total.MeanMs $successes.avg 0.001
        Assert-Near $result.Total.MaxMs $successes.max 0.001
    }

    It 'gives its outcome of each threshold, from <_>' -ForEach export.json, summary.json, log.jsonl {
        $checks = (Import-PerfResult $_).Checks.Where({ $_.Rule -notlike '*never*' })

        $checks | Should -HaveCount 4
        foreach ($check in $checks) {
            $metric, $threshold = $check.Rule -split ': '
            $check.Verdict | Should -Be ($own.$metric.thresholds.$threshold ? 'Fail' : 'Pass')
        }
    }

    It 'does not pass a threshold on requests that never ran' {
        (Import-PerfResult export.json).Checks.Where({ $_.Rule -like '*never*' }).Verdict | Should -Be NoData
        (Import-PerfResult log.jsonl).Warnings -like '*thresholds on tags*' | Should -HaveCount 1
    }
}

Describe 'Rules by the tags of the real k6' -Skip:$lacksK6 {
    BeforeAll {
        $nginx = Start-Nginx
        Set-Content tags.js @"
import http from 'k6/http';
import { check, group } from 'k6';
import { Counter, Trend } from 'k6/metrics';
const [cart, orders] = [new Trend('cart'), new Counter('orders')];
const times = ['avg<60000', 'max<0', 'med<60000', 'p(95)<60000'];
export const options = {
    scenarios: {
        buyers: { executor: 'per-vu-iterations', vus: 2, iterations: 40, exec: 'buy', tags: { team: 'R&D' } },
        lookers: { executor: 'per-vu-iterations', iterations: 30, exec: 'look' },
    },
    thresholds: {
        'http_req_duration{scenario:buyers}': times, 'http_req_duration{scenario:buyers,status:200}': times,
        'http_req_duration{group:::checkout}': times, 'http_req_duration{name:pay}': times,
        'http_req_duration{expected_response:false}': times, 'http_req_waiting{team:R&D}': times, 'cart{size:big}': times,
        'http_req_failed{scenario:buyers}': ['rate<0.1', 'rate<0.9'], 'checks{check:is ok}': ['rate>0.99'],
        'http_reqs{scenario:lookers}': ['count==30'], 'http_reqs{status:404}': ['count==0'], 'orders{size:big}': ['count>999'],
    },
};
export function buy() {
    const size = __ITER % 3 ? 'big' : 'small';
    check(http.get('$($nginx.Uri)/home?user=' + __ITER), { 'is ok': () => __ITER % 4 > 0 });
    group('checkout', () => http.get('$($nginx.Uri)/busy', { tags: { name: 'pay' } }));
    cart.add(__ITER * __ITER, { size });
    orders.add(2, { size });
}
export function look() { http.get('$($nginx.Uri)/home'); }
"@
        try { k6 run --quiet --no-usage-report --address 127.0.0.1:0 --summary-export tags.json --out json=tags.jsonl --out csv=tags.csv tags.js *> k6.log }
        finally { $null = Stop-Nginx $nginx }
        $own = (Get-Content tags.json -Raw | ConvertFrom-Json -AsHashtable).metrics
        $rules = foreach ($metric in $own.Keys) { $own[$metric].thresholds.Keys | Where-Object { $_ } | ForEach-Object { "${metric}: $_" } }
        Import-PerfResult tags.jsonl | Export-PerfResult saved.json
    }

    It 'give its figure and its outcome for each threshold, from <_>' -ForEach tags.jsonl, tags.csv, saved.json {
        $checks = (Import-PerfResult $_ | Test-PerfTolerance $rules).Checks

        $checks | Should -HaveCount 34
        foreach ($check in $checks) {
            $metric, $threshold = $check.Rule -split ': '
            $figure = $threshold -replace '[<>=].*'
            $expected = $figure -eq 'rate' ? 100 * $own[$metric].value : $own[$metric][$figure]
            $check.Verdict | Should -Be ($own[$metric].thresholds[$threshold] ? 'Fail' : 'Pass') -Because $check.Rule
            [math]::Abs($check.Actual - $expected) | Should -BeLessOrEqual ($expected * 0.001) -Because $check.Rule
        }
    }
}

Describe 'What the real Locust writes' -Skip:$lacksLocust {
    BeforeAll {
        $nginx = Start-Nginx

        # The user rests after its requests, and each row is written at once, so that the history has them all.
        Set-Content locustfile.py @'
import time
from locust import HttpUser, stats, task

stats.CSV_STATS_FLUSH_INTERVAL_SEC = 0

class Shopper(HttpUser):
    @task
    def shop(self):
        for _ in range(10):
            self.client.get('/home')
            self.client.get('/busy')
        time.sleep(2.5)
        self.environment.runner.quit()
'@
        try { locust --headless --only-summary --users 1 --host "$($nginx.Uri)".TrimEnd('/') --csv run --json 2> locust.log > own.json }
        finally { $served = Stop-Nginx $nginx }
        $own = Get-Content own.json -Raw | ConvertFrom-Json
    }

    It 'gives its counts and its times, from <_>' -ForEach run_stats.csv, run_stats_history.csv {
        $total = (Import-PerfResult $_).Total

        $total.Count, $total.Failed | Should -Be $served, 10
        Assert-Near $total.MeanMs (($own.total_response_time | Measure-Object -Sum).Sum / $served) 1e-6
        Assert-Near $total.MaxMs ($own.max_response_time | Measure-Object -Maximum).Maximum 1e-6
    }
}

Describe 'What the real wrk prints' -Skip:$lacksWrk {
    BeforeAll {
        Set-Content done.lua @'
done = function(summary, latency)
    local file = io.open('own.json', 'w')
    file:write(string.format('{"count": %d, "failed": %d, "us": %d, "mean": %f, "p99": %d}',
        summary.requests, summary.errors.status, summary.duration, latency.mean, latency:percentile(99)))
    file:close()
end
'@
    }

    It 'gives its figures for <Path>' -ForEach @{ Path = '/home'; Prefix = '' }, @{ Path = '/busy'; Prefix = 'failed_' } {
        $nginx = Start-Nginx -Quiet
        try { wrk --threads 1 --connections 2 --duration 1s --timeout 60s --latency --script done.lua "$($nginx.Uri)$Path" > wrk.txt }
        finally { $null = Stop-Nginx $nginx }
        $own = Get-Content own.json -Raw | ConvertFrom-Json

        $result = Import-PerfResult wrk.txt | Test-PerfTolerance "${Prefix}mean < 1m", "${Prefix}p99 < 1m"

        $result.Series.Name, $result.Total.Count, $result.Total.Failed | Should -Be $Path, $own.count, $own.failed
        Assert-Near $result.DurationSeconds ($own.us / 1e6) 0.01
        Assert-Near $result.Checks[0].Actual ($own.mean / 1000) 0.01
        Assert-Near $result.Checks[1].Actual ($own.p99 / 1000) 0.01
    }
}
