@{
    Scenarios = @{
        Name  = 'journey'
        Steps = @(
            @{ Path = '/login'; Json = @{ user = 'user{{user_number}}'; password = 'secret' }; Extract = @{ token = '$.token' } }
            @{ Path = '/account'; Headers = @{ Authorization = 'Bearer {{token}}' } }
        )
    }
}
