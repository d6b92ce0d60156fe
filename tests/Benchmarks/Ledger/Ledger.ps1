# Starts the same small REST service on one of two stacks, and runs jobs against it in fresh processes.
# json-server needs Node.js and NODE_PATH with json-server 0.17.4; Datasette needs PERFOPS_PYTHON or python3 to have it.

# Returns the server's process and its URL. Each request spins for -SpinShare of its own time before it is answered.
function Start-Ledger([ValidateSet('json-server', 'datasette')] [string] $Stack, [double] $SpinShare, [string] $Folder) {
    $listener = [Net.Sockets.TcpListener]::new([ipaddress]::Loopback, 0)
    $listener.Start()
    $port = $listener.LocalEndpoint.Port
    $listener.Stop()

    $program = $Stack -eq 'json-server' ? 'node' : ($env:PERFOPS_PYTHON ?? 'python3')
    $script = Join-Path $PSScriptRoot ($Stack -eq 'json-server' ? 'json-server.js' : 'datasette-server.py')
    $process = Start-Process $program "`"$script`"", $port, "$SpinShare" -WorkingDirectory $Folder -PassThru -NoNewWindow
    @{ Process = $process; Uri = "http://127.0.0.1:$port" }
}

# Runs a script in a fresh pwsh against a fresh server, as a CI job would, and returns its exit code.
function Invoke-LedgerJob([string] $Stack, [double] $SpinShare, [string] $Folder, [string[]] $PwshArguments) {
    $pwsh = @([Environment]::ProcessPath)
    if ([IO.Path]::GetFileNameWithoutExtension($pwsh[0]) -eq 'dotnet') {
        $pwsh += Join-Path $PSHOME 'pwsh.dll'
    }
    $program, $rest = $pwsh + @('-NoProfile', '-NonInteractive') + $PwshArguments

    $server = Start-Ledger $Stack $SpinShare $Folder
    try {
        $env:PERF_TEST_URL = $server.Uri
        & $program @rest *>> (Join-Path $Folder 'jobs.log')
        $LASTEXITCODE
    }
    finally {
        $server.Process.Kill($true)
        $server.Process.WaitForExit()
    }
}
