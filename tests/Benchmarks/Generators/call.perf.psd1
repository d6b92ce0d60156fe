@{
    Scenarios = @{
        Steps = @{
            Grpc = 'shop.Orders/Get'; Proto = '../../NodeServer/protos/shop/orders.proto'
            Json = @{ orderId = '{{user_number}}'; note = 'hello' }; Expect = '$.note == hello'
        }
    }
}
