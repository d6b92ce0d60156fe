# The unsigned journey, with Signature V4 on both its requests. The keys are made up.
@{
    Auth      = @{ Aws = @{ Service = 'execute-api'; Region = 'eu-west-1'; AccessKeyId = 'AKIDMADEUP'; SecretAccessKey = '{{env.KEY}}' } }
    Scenarios = @{
        Name  = 'journey'
        Steps = @(
            @{ Path = '/products'; Extract = @{ ids = '$[*].id' } }
            @{ Path = '/quote/{{ids}}?at=1700000000' }
        )
    }
}
