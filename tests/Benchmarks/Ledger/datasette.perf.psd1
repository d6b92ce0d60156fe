@{
    Name      = 'ledger'
    Scenarios = @(
        @{ Name = 'accounts'; Steps = @{ Path = '/ledger/accounts.json?_size=200' } }
        @{ Name = 'search'; Steps = @{ Path = '/ledger/transactions.json?memo__contains=coffee&_size=25' } }
        @{ Name = 'largest'; Steps = @{ Path = '/ledger/transactions.json?_sort_desc=amount&_size=10' } }
        @{ Name = 'statement'; Steps = @{ Path = '/ledger/transactions.json?account=7' } }
    )
}
