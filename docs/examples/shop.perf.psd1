# A journey for the demo server: each visitor logs in as a user from the feed, and opens the cart with that token.
@{
    BaseUri    = '{{env.PERF_TEST_URL}}'
    Stages     = @{ Rate = 20; Duration = '1s'; Ramp = $true }, @{ Rate = 20; Duration = '2s' }
    Arrivals   = 'Poisson'
    Thresholds = 'p95 < 2s', 'shop: p95 < 3s', @{ Rule = 'errors < 1%'; StartAfter = '1s'; AbortAfter = 2 }
    Scenarios  = @(
        @{
            Name = 'shop'; Weight = 70; Feed = './users.csv'
            Steps = @(
                @{
                    Name = 'login'; Path = '/login'; Json = @{ user = '{{user}}'; password = '{{password}}' }
                    Extract = @{ token = '$.token' }; ThinkTime = '100ms..300ms'
                }
                @{
                    Name = 'cart'; Path = '/cart?visit={{uuid}}'; Headers = @{ Authorization = 'Bearer {{token}}' }
                    ExpectJson = @{ '$.items[0].id' = 7 }
                }
            )
        }
        @{ Name = 'health'; Weight = 30; Steps = @(@{ Path = '/health' }) }
    )
}
