@{
    Scenarios = @{ Steps = @{ WebSocket = '/chat'; Send = 'ping {{iteration_number}}'; Until = 'body contains pong' } }
}
