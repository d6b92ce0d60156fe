@{
    Name      = 'ledger'
    Scenarios = @(
        @{ Name = 'accounts'; Steps = @{ Path = '/accounts' } }
        @{ Name = 'search'; Steps = @{ Path = '/transactions?q=coffee&_limit=25' } }
        @{ Name = 'largest'; Steps = @{ Path = '/transactions?_sort=amount&_order=desc&_limit=10' } }
        @{ Name = 'statement'; Steps = @{ Path = '/accounts/7?_embed=transactions' } }
    )
}
