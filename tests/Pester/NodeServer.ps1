# The server in tests/NodeServer. Its tests are skipped until npm has installed its packages.
$nodeFolder = Join-Path $PSScriptRoot '../NodeServer'
$skipNode = -not (Test-Path "$nodeFolder/node_modules") -and -not $env:PERFOPS_REQUIRE_SERVERS

function Start-NodeServer {
    $probes = (Start-PerfDemoServer), (Start-PerfDemoServer)
    $probes.Stop()
    $port, $grpcPort = $probes.Port
    $process = Start-Process node "`"$nodeFolder/server.js`"", $port, $grpcPort -PassThru
    $uri = "http://127.0.0.1:$port"
    Wait-Until { try { $null -ne (Invoke-WebRequest "$uri/counts" -NoProxy) } catch { $false } }
    @{ Process = $process; Uri = $uri; GrpcUri = "http://127.0.0.1:$grpcPort" }
}
