@{
    Scenarios = @{
        Name  = 'journey'
        Steps = @(
            @{ Path = '/products'; Extract = @{ ids = '$[*].id' } }
            @{ Set = @{ id = '{{pick ids}}'; at = '{{epoch}}' } }
            @{ Path = '/quote/{{id}}?at={{at}}'; Headers = @{ 'X-Signature' = "{{base64 (hmac_sha256 env.KEY (join ':' id at))}}" } }
        )
    }
}
