# Brokers on free loopback ports, started by tests/TestBrokers.
$skipRabbit = -not (Test-Path /usr/lib/rabbitmq/bin/rabbitmq-server) -and -not $env:PERFOPS_REQUIRE_SERVERS
$skipMosquitto = -not (Test-Path /usr/sbin/mosquitto) -and -not $env:PERFOPS_REQUIRE_SERVERS
$skipSsh = -not ($IsLinux -and (Test-Path /usr/sbin/sshd)) -and -not $env:PERFOPS_REQUIRE_SERVERS
$testBrokers = Join-Path $PSScriptRoot '../TestBrokers/bin/Release/net10.0/TestBrokers.dll'

function Start-Broker([string[]] $Name) {
    $start = [Diagnostics.ProcessStartInfo]::new('dotnet', [string[]] (@($testBrokers) + $Name))
    $start.RedirectStandardInput = $start.RedirectStandardOutput = $true
    $process = [Diagnostics.Process]::Start($start)
    $uri = $process.StandardOutput.ReadLine() ?? $(throw "$Name did not start.")
    @{ Process = $process; Uri = $uri; Management = $process.StandardOutput.ReadLine() }
}

function Stop-Broker($Broker) {
    if ($Broker) {
        $Broker.Process.StandardInput.Close()
        $Broker.Process.WaitForExit()
    }
}
