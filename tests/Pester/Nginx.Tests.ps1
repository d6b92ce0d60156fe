BeforeAll { . "$PSScriptRoot/Setup.ps1" }
AfterAll { Complete-TestFile }

BeforeDiscovery { . "$PSScriptRoot/Nginx.ps1" }

Describe 'Against nginx' -Skip:$skipNginx {
    BeforeAll { . "$PSScriptRoot/Nginx.ps1" }
    BeforeEach { $nginx = Start-Nginx }
    AfterEach { $null = Stop-Nginx $nginx }

    It 'counts what nginx counts, for <Case>' -ForEach @(
        @{ Case = 'unpaced users'; Load = @{ Users = 16; Duration = '2s' } }
        @{ Case = 'a rate'; Load = @{ Rate = 500; Duration = '2s' } }
        @{ Case = 'iterations'; Load = @{ Users = 4; Iterations = 5000 } }
    ) {
        $total = (Invoke-PerfScenario $nginx.Uri @Load).Total

        $total.Count | Should -BeGreaterThan 0
        $total.Count | Should -Be (Stop-Nginx $nginx)
        $total.BytesReceived | Should -Be (13 * $total.Count)
    }

    It 'reports the same on both engines for <Method> <Path>' -Skip:(-not $IsLinux) -ForEach @(
        @{ Method = 'GET'; Path = '/'; Status = 200 }
        @{ Method = 'HEAD'; Path = '/'; Status = 200 }
        @{ Method = 'GET'; Path = '/chunked'; Status = 200 }
        @{ Method = 'GET'; Path = '/closing'; Status = 200 }
        @{ Method = 'GET'; Path = '/moved'; Status = 200 }
        @{ Method = 'POST'; Path = '/empty'; Status = 204 }
        @{ Method = 'GET'; Path = '/busy'; Status = 503 }
    ) {
        $lean, $general = 'Auto', 'General' | ForEach-Object {
            Invoke-PerfScenario "$($nginx.Uri)$Path" -Method $Method -Users 4 -Iterations 200 -Engine $_
        }

        $lean.Runs.Engine, $general.Runs.Engine | Should -Be Lean, General
        $lean, $general | ForEach-Object { $_.StatusCodes[0].Code, $_.StatusCodes[0].Count | Should -Be $Status, 200 }
        foreach ($figure in 'Count', 'Ok', 'Failed', 'BytesSent', 'BytesReceived') {
            $lean.Total.$figure | Should -Be $general.Total.$figure -Because $figure
        }
        Stop-Nginx $nginx | Should -Be ($Path -eq '/moved' ? 800 : 400)
    }

    It 'has 110 arrivals at 11 a second for 10 s' {
        $total = (Invoke-PerfScenario $nginx.Uri -Rate 11 -Duration 10s).Total

        $total.Count + $total.Dropped | Should -Be 110
        $total.Count | Should -Be (Stop-Nginx $nginx)
    }

    It 'has a p95 over 1 s at 100 a second when nginx freezes for 2 of 6 s' {
        $id = $nginx.Process.Id
        $freeze = "while kill -0 $id && [ ! -s '$($nginx.Log)' ]; do sleep 0.05; done; sleep 1; kill -STOP $id; sleep 2; kill -CONT $id"
        $freezer = [Diagnostics.Process]::Start('sh', [string[]] ('-c', $freeze))

        $result = Invoke-PerfScenario $nginx.Uri -Rate 100 -Duration 6s

        $freezer.WaitForExit()
        $result.Total.P95Ms | Should -BeGreaterThan 1000
        $result.Total.Count | Should -Be (Stop-Nginx $nginx)
    }
}
