# The signed journey without any function: it always asks for the first product.
@{
    Scenarios = @{
        Name  = 'journey'
        Steps = @(
            @{ Path = '/products'; Extract = @{ ids = '$[*].id' } }
            @{ Path = '/quote/{{ids}}?at=1700000000' }
        )
    }
}
