BeforeAll { . "$PSScriptRoot/Setup.ps1" }
AfterAll { Complete-TestFile }

Describe 'A plan that computes' {
    BeforeAll {
        $env:KEY = 'made-up-key'
        $probe = Start-PerfDemoServer
        $probe.Stop()
        $listener = [Net.HttpListener]::new()
        $listener.Prefixes.Add("$($probe.Uri)/")
        $listener.Start()
        $verified = [Collections.Concurrent.ConcurrentBag[string]]::new()
        $shop = [powershell]::Create().AddScript({
                param($listener, $verified, $key)
                while ($listener.IsListening) {
                    $context = $listener.GetContext()
                    $request, $response = $context.Request, $context.Response
                    if ($request.Url.AbsolutePath -like '/quote/*') {
                        $message = [Text.Encoding]::UTF8.GetBytes("$($request.Url.Segments[-1]):$($request.QueryString['at'])")
                        $signature = [Convert]::ToBase64String([Security.Cryptography.HMACSHA256]::HashData($key, $message))
                        if ($request.Headers['X-Signature'] -ceq $signature) { $verified.Add($request.Url.Segments[-1]) }
                        else { $response.StatusCode = 403 }
                    }
                    $response.Close([Text.Encoding]::UTF8.GetBytes('[{"id":3},{"id":5},{"id":8}]'), $true)
                }
            }).AddArgument($listener).AddArgument($verified).AddArgument([Text.Encoding]::UTF8.GetBytes($env:KEY))
        $null = $shop.BeginInvoke()
        $plan = "$root/tests/Benchmarks/Generators/signed.perf.psd1"
    }
    AfterAll {
        $listener.Close()
        $shop.Dispose()
        $env:KEY = $null
    }

    It 'signs each request of a plan file on the lean path' {
        $result = Invoke-PerfScenario $plan -BaseUri $probe.Uri -Users 2 -Iterations 40 -Seed 1

        "$($result.Total.Ok) $($result.Total.Failed) $($verified.Count) $($result.Runs.Engine)" | Should -Be '80 0 40 Lean'
        $verified | Sort-Object -Unique | Should -Be 3, 5, 8
    }

    It 'shows what it set, and masks the signature' {
        $rows = Debug-PerfScenario $plan -BaseUri $probe.Uri

        $rows[1].Extracted.id | Should -BeIn 3, 5, 8
        $rows[2].RequestHeaders.'X-Signature', $rows[2].Status | Should -Be '***', '200'
    }

    It 'gives a script the whole list, and leaves an untimed one out of the figures' {
        $steps = @(
            New-PerfStep products /products -Extract @{ ids = '$[*].id' }
            New-PerfStep add { $_.Data.sum = ($_.Items('ids') | Measure-Object -Sum).Sum + $_.Data.ids } -Untimed
            New-PerfStep -Set @{ half = '{{div sum 2}}' }
            New-PerfStep check /products -Expect '{{half}} == 9.5' -Always
        )

        $result = New-PerfScenario s $steps | Invoke-PerfScenario -BaseUri $probe.Uri -Users 1 -Iterations 5

        "$($result.Series.Name) $($result.Total.Ok) $($result.Total.Count)" | Should -Be 's/products s/check 10 10'
    }
}

Describe "A script's error" {
    It 'names its file and line' {
        Set-Content lines.ps1 @'
$word = 'boom'
New-PerfStep fail {
    $text = $using:word
    throw $text
}
'@
        $result = New-PerfScenario s (./lines.ps1) | Invoke-PerfScenario -Iterations 1

        $result.Errors.Example | Should -BeExactly 'lines.ps1 line 4: boom'
    }

    It 'names the file that the script has called' {
        Set-Content inner.ps1 '', 'Get-Item missing'

        $result = New-PerfScenario s { ./inner.ps1 } | Invoke-PerfScenario -Iterations 1

        $result.Errors.Example | Should -BeLike 'inner.ps1 line 2: Cannot find*'
    }
}
