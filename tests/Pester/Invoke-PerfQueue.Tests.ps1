BeforeDiscovery { . "$PSScriptRoot/Brokers.ps1" }
BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    . "$PSScriptRoot/Brokers.ps1"
}
AfterAll { Complete-TestFile }

Describe 'On RabbitMQ' -Skip:$skipRabbit {
    BeforeAll {
        $rabbit = Start-Broker rabbitmq
        $uri = $rabbit.Uri
    }
    AfterAll { Stop-Broker $rabbit }

    It "counts what the broker's own counters do" {
        $result = Invoke-PerfQueue -Uri $uri -Queue counted -Producers 1 -Consumers 2 -Rate 500 -Duration 4s -Keep

        $result.Messages.Published + $result.Total.Dropped | Should -Be 2000
        $result.Messages.Consumed | Should -Be $result.Messages.Published
        $login = @{ Authorization = 'Basic ' + [Convert]::ToBase64String([byte[]] [char[]] 'guest:guest') }
        Wait-Until {
            $stats = (Invoke-RestMethod "$($rabbit.Management)/api/queues/%2F/counted" -Headers $login).message_stats
            $stats.publish -eq $result.Messages.Published -and $stats.ack -eq $result.Messages.Consumed
        }
        ($result | Test-PerfTolerance 'lost == 0', 'consume: p95 < 1m', 'backlog_max < 9999').Verdict | Should -Not -Be Fail
    }

    It 'sends, counts, browses and receives' {
        'one', 'two' | Send-PerfMessage $uri byhand -Create -Header @{ n = '{{iteration_number}}' }
        Send-PerfMessage $uri byhand -RandomJson 3 -Count 2

        (Get-PerfQueue $uri -Option @{ ManagementUri = $rabbit.Management } -Queue 'byh*').Depth | Should -Be 4
        (Get-PerfMessage $uri byhand -Number 2).Headers['n'] | Should -Be 2
        (Receive-PerfMessage $uri byhand -Count 3 -OutFolder taken -Force).Text[0, 1] | Should -Be one, two
        (Get-ChildItem taken)[2] | Get-Content | Test-Json | Should -BeTrue
        (Get-PerfQueue $uri byhand).Depth | Should -Be 1
    }

    It 'takes its own report as a baseline, with its connections left out' {
        $result = Invoke-PerfQueue $uri -Rate 50 -Duration 1s
        $result | Export-PerfReport report.json

        $rows = ($result | Compare-PerfBaseline report.json -WarningAction Ignore).Comparisons

        $rows.Series | Should -Not -Contain connect
        ($rows | Where-Object Metric -EQ rps).Baseline | Should -Be $result.Total.Rps
    }

    It 'sends several files in turn, each with its own type' {
        Set-Content one.json '{}' -NoNewline
        Set-Content two.txt 'two' -NoNewline

        Send-PerfMessage $uri files -Create -File one.json, two.txt
        $null = Invoke-PerfQueue $uri -Queue files -Consumers 0 -Count 3 -File (Get-Item two.txt, one.json)

        $messages = Get-PerfMessage $uri files
        $messages.Text | Should -Be '{}', two, two, '{}', two
        $messages.ContentType[0, 1] | Should -Be application/json, text/plain
    }

    It "takes a consumer's delay as a duration or as stages" {
        $stages = @{ Delay = '1ms'; Duration = 30s }, @{ Delay = 0; Duration = '1m' }

        $staged = Invoke-PerfQueue $uri -Count 1 -ConsumerDelay $stages
        $plain = Invoke-PerfQueue $uri -Count 1 -ConsumerDelay 0.5s

        $staged.Runs.Load | Should -Match '1ms a message for 30s then 0s a message for 1m'
        $plain.Runs.Load | Should -Match '500ms a message'
    }

    It 'uses up no delivery of the messages that it does not take' {
        Send-PerfMessage $uri limited -Count 20 -Option @{ QueueType = 'quorum'; QueueArguments = @{ 'x-delivery-limit' = 1 } }

        1..3 | ForEach-Object { $null = Receive-PerfMessage $uri limited -Force }

        Receive-PerfMessage $uri limited -Force -Count 17 -Timeout 30s | Should -HaveCount 17
    }

    It 'moves messages with their properties, and loses none when the other queue refuses' {
        Send-PerfMessage $uri source -Create -Count 5 -Option @{ Persistent = $true; Properties = @{ CorrelationId = 'c1' } }
        $full = @{ QueueArguments = @{ 'x-max-length' = 1; 'x-overflow' = 'reject-publish' } }

        { Receive-PerfMessage $uri source -Count 5 -Force | Send-PerfMessage $uri full -Option $full } | Should -Throw '*Refused*'

        Wait-Until { (Get-PerfQueue $uri source).Depth -eq 4 }
        (Get-PerfMessage $uri full).Properties.ForEach({ $_.Persistent, $_.CorrelationId }) | Should -Be 'true', c1
    }

    It 'does not consume from a queue that was there, when nobody can be asked' {
        Send-PerfMessage $uri precious text -Create

        $run = Start-Script "Invoke-PerfQueue $uri -Queue precious -Count 1; 'went on'" | Wait-Pwsh
        $receive = Start-Script "Receive-PerfMessage $uri precious" | Wait-Pwsh

        $run.ExitCode, $receive.ExitCode | Should -Be 1, 1
        $run.Errors | Should -Match 'Force'
        (Get-PerfQueue $uri precious).Depth | Should -Be 1
    }

    It 'makes no queue of a mistyped name' {
        { Send-PerfMessage $uri ordres text } | Should -Throw '*no queue*-Create*'
        { Receive-PerfMessage $uri ordres -Force } | Should -Throw '*no queue*'
        { Get-PerfQueue $uri ordres } | Should -Throw '*no queue*'
    }

    It 'makes nothing under -WhatIf' {
        Invoke-PerfQueue $uri -Queue unmade -Consumers 0 -Count 5 -WhatIf
        Send-PerfMessage $uri unmade text -WhatIf

        { Get-PerfQueue $uri unmade } | Should -Throw '*no queue*'
    }

    It "runs QStorm's configuration with its .env file" {
        Set-Content .env "RABBITMQ__URL=$uri"
        @{
            QUEUE  = @{
                TYPE = 'rabbitmq'; PAYLOAD = '{"id": "{{uuid}}"}'; ATTRIBUTES = '{"SOURCE": "storm"}'
                RABBITMQ = @{ QUEUE = @{ NAME = 'storm' }; EXCHANGE = @{ NAME = 'weather'; KIND = 'direct' }; PUBLISHER = @{ ROUTING_KEY = 'k' }; CHANNEL = @{ CONFIRM_MODE = $true } }
            }
            STAGES = @(@{ DURATION = '1s'; RATE = 5 })
        } | ConvertTo-Json -Depth 5 | Set-Content storm.json

        $result = Invoke-PerfQueue storm.json

        (Get-PerfMessage -Queue storm -EnvFile .env).Headers.SOURCE | Should -Be (@('storm') * $result.Total.Ok)
    }

    It 'has its capacity found, which is that of its consumers' {
        $result = Find-PerfCapacity $uri -Queue @{ ConsumerRate = 40 } -Rule 'consume: max < 2s' -Start 5 -Increment 195 -StepDuration 2s

        $result.Trials.Where({ $_.Level -eq 200 }).Held | Should -Not -Contain $true
        $result.Capacity | Should -Be 5
    }

    It 'is compared with another broker in rounds' {
        $result = Invoke-PerfComparison -BaselineUri $uri -CandidateUri $uri -Consumers 1 -Queue @{ Size = 50 } -Rate 50 -Metric p50 -MaxDuration 4s

        $result.Comparisons.Series | Should -Contain consume
        $result.Messages.Lost | Should -Be 0
    }

    It 'stops on Ctrl+C, and removes what it made' -Skip:$IsWindows {
        $child = Start-Script "Invoke-PerfQueue $uri -Queue stopped -Rate 20 -Duration 5m -OutFile stopped.json"
        Wait-Until { try { (Get-PerfQueue $uri stopped).Consumers } catch { $false } }

        sh -c "kill -INT $($child.Process.Id)"
        $null = $child | Wait-Pwsh

        (Import-PerfResult stopped.json).Status | Should -Be Aborted
        { Get-PerfQueue $uri stopped } | Should -Throw '*no queue*'
    }
}

Describe "The brokers' libraries" {
    It 'load only when their broker is used' {
        $run = Start-Script @'
Invoke-PerfQueue amqp://127.0.0.1:1 -Count 1 -WarningAction Ignore | Out-Null
[AppDomain]::CurrentDomain.GetAssemblies().GetName().Name -match 'Rabbit|Kafka|Pulsar|Grpc|Google|MQTT|Amqp'
'@ | Wait-Pwsh

        $run.Output.Split("`n")[-1], ($run.Output -match 'Kafka|Pulsar|Grpc|Google|MQTT') | Should -Be RabbitMQ.Client, $false
    }
}
