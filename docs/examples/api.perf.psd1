# A plan for the demo server. Run it with: Invoke-PerfScenario ./api.perf.psd1 -BaseUri (Start-PerfDemoServer).Uri
@{
    BaseUri    = '{{env.PERF_TEST_URL}}'
    WaitFor    = '/health'
    WarmUp     = '1s'
    Stages     = @{ Rate = 100; Duration = '1s'; Ramp = $true }, @{ Rate = 100; Duration = '5s' }
    Thresholds = 'p95 < 1s', 'errors < 1%'
    Scenarios  = @(
        @{ Name = 'search'; Weight = 60; Steps = @(@{ Path = '/tail?q=boots' }) }
        @{ Name = 'checkout'; Weight = 40; Steps = @(@{ Method = 'POST'; Path = '/slow'; Json = @{ items = 1, 2 } }) }
    )
}
