BeforeDiscovery { . "$PSScriptRoot/Brokers.ps1" }
BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    . "$PSScriptRoot/Brokers.ps1"
}
AfterAll { Complete-TestFile }

Describe 'Load from agents' -Skip:$skipMosquitto {
    BeforeAll {
        $mosquitto = Start-Broker mosquitto
        $cluster = @{ Broker = $mosquitto.Uri; Cluster = 'test' }
        $agents = 'one', 'two' | ForEach-Object {
            Start-Script -Environment @{ OFFERED = 'fast'; PRIVATE = 'canary' } "Start-PerfAgent $($mosquitto.Uri) -Cluster test -Name $_ -Group g$_ -Allow $server -OfferVariable OFFERED -Duration 10m"
        }
        $run = "Invoke-PerfScenario $server/fast -Rate 20 -Broker $($mosquitto.Uri) -Cluster test -Agents 2"
    }
    AfterAll {
        $agents | ForEach-Object { $_.Process.Kill($true) }
        Stop-Broker $mosquitto
    }

    It 'shares a rate exactly' {
        $before = $server.RequestCount

        $result = Invoke-PerfScenario "$server/fast" -Rate 200 -Duration 5s @cluster -Agents 2

        $result.Total.Count + $result.Total.Dropped | Should -Be 1000
        $server.RequestCount - $before | Should -Be $result.Total.Count
        $result.Hosts.Name | Should -Be one, two
    }

    It 'computes with the variables that it offers' {
        $steps = (New-PerfStep -Set @{ page = '{{lower (pick (upper env.OFFERED))}}' }), (New-PerfStep -Path '/{{page}}')

        $result = New-PerfScenario s $steps | Invoke-PerfScenario -BaseUri $server.Uri -Iterations 4 @cluster -Agents 2

        $result.Total.Ok, $result.Total.Count | Should -Be 4, 4
    }

    It 'runs only the chosen scenarios, at their share' {
        @{ Users = 4; Iterations = 20; Scenarios = 'a', 'b' | ForEach-Object { @{ Name = $_; Steps = @{ Path = '/fast' } } } } |
            ConvertTo-Json -Depth 9 | Set-Content two.json
        $before = $server.RequestCount

        $result = Invoke-PerfScenario two.json -Only b -BaseUri $server.Uri @cluster -Agents 2

        $result.Series.Name, $result.Total.Ok, ($server.RequestCount - $before) | Should -Be b, 10, 10
    }

    It 'says who answered when there are too few' {
        (Invoke-PerfScenario "$server/fast" @cluster -Agents 3 -AgentTimeout 3s).AbortReason | Should -BeLike 'Only * of 3 agents answered*'
    }

    It 'refuses scripts, other targets and variables that it does not offer' {
        $other = Start-PerfDemoServer
        $stranger = Invoke-PerfScenario "$other/fast" -Iterations 2 @cluster -Agents 1
        $private = Invoke-PerfScenario "$server/{{env.PRIVATE}}" -Iterations 2 @cluster -Agents 1
        $offered = Invoke-PerfScenario "$server/{{env.OFFERED}}" -Iterations 2 @cluster -Agents 1
        $other.Stop()

        $stranger.AbortReason, $other.RequestCount | Should -Match 'allow-list|^0$'
        $private.AbortReason | Should -BeLike '*PRIVATE is not set*'
        $offered.Total.Ok | Should -Be 2
        { New-PerfScenario s { 1 } | Invoke-PerfScenario @cluster -Agents 1 } | Should -Throw '*never a script*'
    }

    It "reads NBomber's ClusterSettings" {
        $settings = @{ ClusterId = 'test'; MqttServer = '127.0.0.1'; MqttPort = ([uri] $mosquitto.Uri).Port; TargetScenarios = @('a'); Agents = @(@{ AgentGroup = 'gtwo'; TargetScenarios = @('b') }) }
        @{ ClusterSettings = @{ Coordinator = $settings } } | ConvertTo-Json -Depth 9 | Set-Content cluster.json
        $scenarios = 'a', 'b', 'unplaced' | ForEach-Object { New-PerfScenario $_ (New-PerfStep -Path /fast) -Iterations 3 }

        $result = $scenarios | Invoke-PerfScenario -BaseUri $server.Uri -Config cluster.json

        $result.Hosts.ForEach({ "$($_.Group) $($_.Count)" }) | Should -Be 'gtwo 3', 'Coordinator 3'
    }

    It 'goes on through a restart of the broker' {
        $before = $server.RequestCount
        $child = Start-Script "$run -Duration 6s -OutFile restarted.json"
        Wait-Until { $server.RequestCount -gt $before + 10 }

        $mosquitto.Process.StandardInput.WriteLine('restart')
        $null = $child | Wait-Pwsh

        $result = Import-PerfResult restarted.json
        $result.Status, $result.Total.Count | Should -Be Completed, ($server.RequestCount - $before)
    }

    It 'stops by itself when the coordinator is killed' {
        $before = $server.RequestCount
        $child = Start-Script "$run -Duration 5m"
        Wait-Until { $server.RequestCount -gt $before + 10 }

        $child.Process.Kill()

        Wait-Until {
            $count = $server.RequestCount
            Start-Sleep 2
            $server.RequestCount -eq $count
        }
    }

    It 'is named when it is killed' {
        $before = $server.RequestCount
        $child = Start-Script "$run -Duration 5m -OutFile killed.json"
        Wait-Until { $server.RequestCount -gt $before + 60 }

        $agents[1].Process.Kill($true)
        $null = $child | Wait-Pwsh

        (Import-PerfResult killed.json).AbortReason | Should -BeLike 'two: It has not answered*'
    }
}
