BeforeAll { . "$PSScriptRoot/Setup.ps1" }
AfterAll { Complete-TestFile }

Describe 'A marker that is planted in every input' {
    BeforeAll {
        # Stands in for the target, a metrics store, a webhook and GitHub. It notes what is sent to the last three, and
        # as the target it repeats the request, as a careless error page does.
        $port = Get-FreePort
        $listener = [Net.HttpListener]::new()
        $listener.Prefixes.Add("http://127.0.0.1:$port/")
        $listener.Start()
        $sent = [Collections.Concurrent.ConcurrentQueue[string]]::new()
        $standIn = [powershell]::Create().AddScript({
                param($Listener, $Sent)
                while ($call = $Listener.GetContext()) {
                    $body = [IO.StreamReader]::new($call.Request.InputStream).ReadToEnd()
                    $reply = switch -Wildcard ($call.Request.Url.AbsolutePath) {
                        '/out/*' { $Sent.Enqueue("$_ $body"); $call.Request.HttpMethod -eq 'GET' ? '[]' : '{}' }
                        '/login' { $call.Response.AddHeader('Set-Cookie', 'sid=MARK1cookie'); '{"token":"MARK1extracted"}' }
                        default { $call.Response.StatusCode = 500; "No: $($call.Request.RawUrl) $($call.Request.Headers.ToString()) $body" }
                    }
                    $call.Response.Close([Text.Encoding]::UTF8.GetBytes($reply), $true)
                }
            }).AddArgument($listener).AddArgument($sent)
        $null = $standIn.BeginInvoke()

        $null = New-Item in, out -ItemType Directory
        Set-Content in/users.csv "user,city,password`nann,Lisbon,MARK1feed"
        Set-Content in/users.json '[{ "account": { "apiKey": "MARK1nested" } }]'
        Set-Content in/.env 'MQ_PASSWORD=MARK1envfile'
        Set-Content in/event.json '{ "pull_request": { "number": 7 } }'
        Set-Content in/plan.yaml @"
BaseUri: http://me:MARK1base@127.0.0.1:$port
Headers: { X-Api-Key: MARK1header, X-Shop: '{{env.SHOP_TOKEN}}' }
KeepBodies: true
Scenarios:
  Feed: users.csv
  OnFailure: Continue
  Steps:
    - { Path: /login, Form: { password: MARK1form }, Extract: { token: $.token } }
    - { Name: echo, Path: '/echo/{{password}}?access_token=MARK1query', Headers: { Authorization: 'Bearer {{token}}' } }
    - { Name: order, Path: /echo, Json: { secret: MARK1json, p: '{{password}}', city: '{{city}}' } }
"@
        Set-Content in/broken.yaml "Headers: { A: 'Bearer MARK1yaml }"
        Set-Content in/broken.json '{ "password": MARK1broken }'
        Set-Content in/broken.psd1 "@{ Auth = @{ Bearer = 'a' MARK1psd } }"
        Set-Content in/wrong.yaml "Users: postgres://a:MARK1wrong@db`nScenarios: { Feed: '{{env.SHOP_TOKEN}}.csv', Steps: { Path: 'htp://a:MARK1url@h' } }"
        Set-Content in/r-hyperfine.json '{"results":[{"command":"PGPASSWORD=MARK1a psql --password MARK1b MARK1env","times":[1],"parameters":{"token":"MARK1c"}}]}'
        Set-Content in/r-jmeter.csv "timeStamp,elapsed,label,responseCode,success`n1760000000000,5,http://a:MARK1d@h/a?sig=MARK1e,token=MARK1f,false"
        Set-Content in/r-samples.csv "series,run,value,unit,password`nmysql -pMARK1g,1,5,ms,MARK1h"
        Set-Content in/r-diskann.json '[{"input":{"url":"https://a:MARK1i@h","store":{"accountKey":"MARK1j"}},"results":{"qps":1}}]'
        Set-Content in/r-k6.json '{"metrics":{"http_reqs":{"count":1,"rate":1},"http_req_duration":{"avg":1,"max":1},"http_req_duration{url:http://h/?token=MARK1k}":{"avg":1,"max":1,"thresholds":{"max<1":true}}}}'

        # PowerShell shows the line of a failed command, so that line must not hold a marker itself.
        $script = @'
$VerbosePreference = $InformationPreference = 'Continue'
$base = $env:STAND_IN
$header, $password = 'Authorization: Bearer MARK1text', 'MARK1using'
$secure = ConvertTo-SecureString MARK1secure -AsPlainText
$sinks = @{ InfluxDB = "$base/out/influx?p=MARK1sink"; Otlp = "$base/out/otlp" }
$scripts = @(
    @{ Path = '/login'; Extract = @{ token = '$.token' } }
    New-PerfStep -Name extracted -ScriptBlock { [guid] $_.Data.token }
    New-PerfStep -Name fed -ScriptBlock { $_.Log("$($_.Data.city) $($_.Data.password)"); $_.Fail("$($_.Data.city) $($_.Data.password)") }
    New-PerfStep -Name status -ScriptBlock { $_.Status = $_.Data.token; throw "$using:password $env:OTHER_SECRET" }
)
$nested = New-PerfStep -Name nested -ScriptBlock { $_.Stop("$($_.Data.account)") }

Invoke-PerfScenario in/plan.yaml -WhatIf
Debug-PerfScenario in/plan.yaml | Tee-Object -Variable rows | Out-String -Width 500
$rows | ConvertTo-Json
$results = @(
    Invoke-PerfScenario in/plan.yaml -Iterations 2 -Sink $sinks -OutFile out/run.json
    New-PerfScenario scripts $scripts -Feed in/users.csv -OnFailure Continue | Invoke-PerfScenario -BaseUri $base -Token $secure -Iterations 1 -Sink $sinks
    New-PerfScenario nested $nested -Feed in/users.json | Invoke-PerfScenario -Iterations 2
    Measure-PerfCommand { throw "cannot reach redis://a:MARK1timed@db with $env:OTHER_SECRET" } -Iterations 1 -Repeat 1 -WarmUp 0
    Import-PerfResult in/r-*
) | Test-PerfTolerance 'errors < 1%' -Name own -ScriptBlock { throw $env:OTHER_SECRET }

$results | Out-String -Width 500
$results | ConvertTo-Json -Depth 5
$results | Export-Clixml out/results.clixml
$results | Add-PerfHistory out/history
$results[0] | Save-PerfBaseline out/baseline.json -Force
foreach ($format in (TabExpansion2 'Export-PerfReport -Format ').CompletionMatches.CompletionText) {
    $results | Export-PerfReport "out/report.$format" -Format $format
}
$results | Publish-PerfReport -Webhook "$base/out/webhook/MARK1hook" -Slack "$base/out/slack" -Teams "$base/out/teams"

$failing = @(
    { $results | Assert-PerfResult }
    { Invoke-PerfScenario $base -Header $header }
    { Invoke-PerfScenario $base -Auth $header }
    { Invoke-PerfScenario $base -Sink $sinks.InfluxDB }
    { Invoke-PerfQueue 'amqp://a:{{env.MQ_PASSWORD}}@127.0.0.1:99999' q -EnvFile in/.env }
    { Invoke-PerfScenario in/wrong.yaml }
    { Invoke-PerfScenario in/broken.yaml }
    { Invoke-PerfScenario in/broken.json }
    { Invoke-PerfScenario in/broken.psd1 }
)
foreach ($call in $failing) {
    try { & $call; 'NOT REFUSED' } catch { $_.Exception.ToString() }
}
'THE END'
'@
        $environment = @{
            STAND_IN = "http://127.0.0.1:$port"; SHOP_TOKEN = 'MARK1env'; OTHER_SECRET = 'MARK1unnamed'
            PERFOPS_DATA_DIR = "$TestDrive/out/data"
            GITHUB_ACTIONS = 'true'; GITHUB_TOKEN = 'MARK1github'; GITHUB_REPOSITORY = 'a/b'
            GITHUB_API_URL = "http://127.0.0.1:$port/out/github"; GITHUB_EVENT_PATH = "$TestDrive/in/event.json"
            GITHUB_STEP_SUMMARY = "$TestDrive/out/summary.md"; GITHUB_OUTPUT = "$TestDrive/out/outputs.txt"
        }
        $run = Start-Script $script $environment | Wait-Pwsh
        $console = "$($run.Output)`n$($run.Errors)"
        Get-ChildItem out/report.* | Where-Object { (Get-Content $_ -AsByteStream -TotalCount 2) -join ',' -eq '80,75' } |
            ForEach-Object { [IO.Compression.ZipFile]::ExtractToDirectory($_, "$_.unpacked") }
    }

    AfterAll {
        $listener.Close()
        $standIn.Dispose()
    }

    It 'has passed through every output' {
        $run.Output | Should -BeLike '*THE END' -Because $run.Errors
        $run.Output | Should -Not -Match 'NOT REFUSED'
        @(Get-ChildItem out/report.*).Count | Should -BeGreaterThan 5
        'out/summary.md', 'out/outputs.txt', 'out/baseline.json', 'out/history', 'out/data' | Should -Exist
        $sent.ForEach({ ($_ -split '[/ ]')[2] }) | Sort-Object -Unique | Should -Be github, influx, otlp, slack, teams, webhook
    }

    It 'is not on the console, in any stream or error' {
        $console -split "`n" -match 'MARK1' | Should -BeNullOrEmpty
    }

    It 'is in no file' {
        (Get-ChildItem out -Recurse -File | Select-String MARK1).ForEach({ "$($_.Filename): $($_.Line)" }) | Should -BeNullOrEmpty
    }

    It 'is sent to no metrics store, webhook or pull request' {
        $sent.ForEach({ $_.Split(' ', 2)[1] }) -match 'MARK1' | Should -BeNullOrEmpty
    }

    It 'leaves the ordinary values beside it' {
        $console | Should -Match 'PerfOps scripts: Lisbon \*\*\*'
        Get-Content out/run.json -Raw | Should -Match 'Lisbon'
    }
}

Describe 'A password that is also a word' {
    It 'takes nothing out of the words of PerfOps' {
        $step = New-PerfStep -Name a -ScriptBlock { throw "bad $($_.Data.password)" }

        $result = @{ password = 'error' } | New-PerfScenario s $step | Invoke-PerfScenario -Iterations 1

        $result.Errors[0].Cause | Should -BeExactly 'Script error'
        $result.Errors[0].Example | Should -MatchExactly '^Secrets.Tests.ps1 line \d+: bad \*\*\*$'
    }
}
