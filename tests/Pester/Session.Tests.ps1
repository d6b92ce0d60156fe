BeforeDiscovery { . "$PSScriptRoot/Brokers.ps1" }
BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    . "$PSScriptRoot/Brokers.ps1"
}
AfterAll { Complete-TestFile }

Describe 'Load from sessions' -Skip:$skipSsh {
    BeforeAll {
        $sshd = Start-Broker sshd, ([Environment]::ProcessPath -like '*dotnet' ? "$([Environment]::ProcessPath) $PSHOME/pwsh.dll" : [Environment]::ProcessPath)
        $port, $key = $sshd.Uri -split ' '
        $connect = "New-PSSession -HostName 127.0.0.1 -Port $port -KeyFilePath '$key' -Options @{ StrictHostKeyChecking = 'no'; UserKnownHostsFile = '/dev/null'; LogLevel = 'ERROR' }"
        $sessions = 'east', 'west' | ForEach-Object { Invoke-Expression "$connect -Name $_" }

        function Wait-Quiet {
            Wait-Until {
                $before = $server.RequestCount
                Start-Sleep 2
                $server.RequestCount -eq $before
            }
        }
    }
    AfterAll {
        $sessions | Remove-PSSession
        Stop-Broker $sshd
    }

    It 'shares a rate exactly, on a temporary copy that it then removes' {
        $before = $server.RequestCount

        $result = Invoke-PerfScenario "$server/fast" -Rate 200 -Duration 5s -Session $sessions

        $result.AbortReason | Should -BeNullOrEmpty
        $result.Total.Count + $result.Total.Dropped | Should -Be 1000
        $server.RequestCount - $before | Should -Be $result.Total.Count
        $result.Hosts.Group | Should -Be east, west
        $result.Hosts.ForEach({ [math]::Abs($_.ClockOffsetMs) -le $_.ClockUncertaintyMs + 1 }) | Should -Be $true, $true
        $result.Runs.PlanFingerprint | Should -Be (Invoke-PerfScenario http://127.0.0.1:1/fast -Rate 200 -Duration 5s).Runs.PlanFingerprint
        Get-ChildItem (Split-Path $key) -Filter 'perfops-*' | Should -BeNullOrEmpty
        $result | Export-PerfReport hosts.html
        'hosts.html' | Should -FileContentMatch 'Clock ahead by'
    }

    It 'runs only the chosen scenarios' {
        $scenarios = (New-PerfScenario a { throw 'left out' }), (New-PerfScenario b (New-PerfStep -Path /fast))

        $result = $scenarios | Invoke-PerfScenario -Only b -BaseUri $server.Uri -Iterations 4 -Session $sessions

        $result.Series.Name, $result.Total.Ok, $result.Total.Count | Should -Be b, 4, 4
    }

    It "computes, and keeps the line of an untimed script's error" {
        $steps = @(
            New-PerfStep -Set @{ page = "{{lower (pick 'FAST')}}" }
            New-PerfStep -Path '/{{page}}'
            New-PerfStep last { throw 'boom' } -Untimed
        )

        $result = New-PerfScenario s $steps | Invoke-PerfScenario -BaseUri $server.Uri -Iterations 4 -Session $sessions -WarningAction Ignore

        $result.Total.Ok, $result.Total.Count | Should -Be 4, 4
        "$($result.Warnings)" | Should -Match 'Session.Tests.ps1 line \d+: boom'
    }

    It 'takes scripts and feeds along, and uses each once-only row once' {
        Set-Content rows.csv (@('ms') + 1..9)
        $factor = 10
        $scenario = New-PerfScenario rows { $_.LatencyMs = $using:factor * $_.Data.ms } -Feed rows.csv -FeedOrder Once

        $result = $scenario | Invoke-PerfScenario -Users 3 -Iterations 9 -Session $sessions

        $result.Status, $result.Total.Ok, $result.Total.MeanMs | Should -Be Completed, 9, 50
    }

    It 'places scenarios on groups, the coordinator included' {
        $scenarios = (New-PerfScenario a (New-PerfStep -Path /fast) -Iterations 4), (New-PerfScenario b (New-PerfStep -Path /fast) -Iterations 7)

        $result = $scenarios | Invoke-PerfScenario -BaseUri $server.Uri -Session $sessions -Placement @{ west = 'a'; Coordinator = 'b' }

        $result.Hosts.ForEach({ "$($_.Group) $($_.Count)" }) | Should -Be 'west 4', 'Coordinator 7'
    }

    It 'aborts all hosts on a live threshold' {
        $result = Invoke-PerfScenario "$server/fast" -Rate 20 -Duration 5m -Threshold @{ Rule = 'count < 30'; AbortAfter = 1 } -Session $sessions

        $result.AbortReason | Should -BeLike "*'count < 30' was breached*"
    }

    It 'searches for capacity' {
        (Find-PerfCapacity "$server/fast" -Start 10 -Ceiling 20 -StepDuration 1s -Session $sessions).Hosts | Should -HaveCount 2
    }

    It 'follows messages from senders to receivers' -Skip:$skipRabbit {
        $rabbit = Start-Broker rabbitmq
        try {
            $result = Invoke-PerfQueue $rabbit.Uri -Queue paired -Rate 50 -Duration 2s -WarmUp 1s -Session $sessions -Pair
            { Get-PerfQueue $rabbit.Uri paired } | Should -Throw '*no queue*'
        }
        finally {
            Stop-Broker $rabbit
        }

        $result.Status, $result.Messages.Consumed, $result.Messages.Lost | Should -Be Completed, $result.Total.Ok, 0
    }

    It 'names a host that is <Signal>, keeps its data, and cannot pass' -ForEach @{ Signal = 'KILL' }, @{ Signal = 'STOP' } {
        $before = $server.RequestCount
        $child = Start-Script @"
`$sessions = ($connect), ($connect -Name victim)
Invoke-Command `$sessions[1] { `$PID } | Set-Content $Signal.pid
`$null = Invoke-PerfScenario $server/fast -Rate 20 -Duration 5m -Session `$sessions -Threshold 'errors < 1%' -OutFile $Signal.json
"@
        Wait-Until { $server.RequestCount -gt $before + 80 }

        sh -c "kill -$Signal $(Get-Content "$Signal.pid")"
        Wait-Until { (Test-Path "$Signal.json") -and (Import-PerfResult "$Signal.json").AbortReason -notlike '*checkpoint*' }
        sh -c "kill -KILL $(Get-Content "$Signal.pid") 2>/dev/null"
        ($child | Wait-Pwsh).ExitCode | Should -Be 0

        $result = Import-PerfResult "$Signal.json"
        $victim = $result.Hosts | Where-Object Group -EQ victim
        $result.Verdict, ($victim.Count -gt 0), [bool] $victim.Problem | Should -Be Fail, $true, $true
        $result.AbortReason | Should -BeLike "$($victim.Name)*"
    }

    It 'stops all hosts when the coordinator gets <_>' -ForEach 'INT', 'KILL' {
        $before = $server.RequestCount
        $child = Start-Script "Invoke-PerfScenario $server/fast -Rate 20 -Duration 5m -Session ($connect)"
        Wait-Until { $server.RequestCount -gt $before + 5 }

        sh -c "kill -$_ $($child.Process.Id)"

        Wait-Quiet
    }

    It 'does not fall back to this machine when there is no session' {
        { Invoke-PerfScenario "$server/fast" -Session $null } | Should -Throw '*open session*'
    }
}

Describe 'Shards' {
    It 'start together, and merge into the whole with its thresholds judged' {
        $start = [datetime]::UtcNow.AddSeconds(1).ToString('o')
        $shards = 1..3 | ForEach-Object { Invoke-PerfScenario "$server/fast" -Users 4 -Iterations 100 -Threshold 'count == 100' -Shard "$_/3" -StartAt $start }

        $merged = $shards | Merge-PerfResult -As Shards

        $merged.Hosts.ForEach({ $_.Count }) | Should -Be 34, 33, 33
        $merged.Checks.Verdict | Should -Be Pass
        $shards[0].StartedAt | Should -BeGreaterOrEqual ([datetimeoffset] $start)
        { $shards[0, 0, 2] | Merge-PerfResult -As Shards } | Should -Throw '*missing: 2; given more than once: 1*'
    }
}
