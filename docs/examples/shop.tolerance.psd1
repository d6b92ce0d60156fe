# Limits for shop.perf.psd1. Each series matches exactly one entry.
@{
    Series = @(
        @{ Name = 'shop/*'; Metrics = @{ p95 = 10; p99 = @{ MaxRegressionPercent = 25; Floor = '5ms' } }; Rules = 'p99 < 2s' }
        @{ Name = 'health'; Metrics = @{ size_max = 'Exact' } }
    )
}
