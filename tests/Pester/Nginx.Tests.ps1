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
