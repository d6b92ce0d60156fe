@{
    Scenarios = @(
        @{ Name = 'home'; Steps = @{ Path = '/' } }
        @{ Name = 'item'; Steps = @{ Path = '/items/{{rand_int 1 100000}}' } }
    )
}
