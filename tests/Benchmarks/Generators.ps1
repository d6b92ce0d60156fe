# Requests per processor-second beside wrk, h2load and k6, against nginx and Node. Linux only: each side is pinned to
# a core.
param([int] $Rounds = 3, [int] $Seconds = 6, [string[]] $Only = '*')

$ErrorActionPreference = 'Stop'
Import-Module (Join-Path $PSScriptRoot '../../PerfOps.psd1')
. (Join-Path $PSScriptRoot 'Nginx.ps1')
. (Join-Path $PSScriptRoot '../Pester/NodeServer.ps1')
$pwsh = @([Environment]::ProcessPath) + @(if ([Environment]::ProcessPath -like '*dotnet') { "$PSHOME/pwsh.dll" })

function Measure-PerfOps([string] $Plan, [string] $Uri, [string[]] $Options = @(), [string] $Cores = '0') {
    taskset -c $Cores @pwsh -NoProfile -File "$PSScriptRoot/Generators/Measure-Plan.ps1" $Plan $Uri $Seconds @Options |
        ConvertFrom-Json
}

# The viewer asks for the live page as the page itself does: again as soon as it has an answer.
function Measure-Watched([string] $Plan, [string] $Uri) {
    $probe = Start-PerfDemoServer
    $probe.Stop()
    $loop = "while :; do curl -s -o /dev/null $($probe.Uri)/next || sleep 0.2; done"
    $viewer = Start-Process taskset '-c', '1', 'sh', '-c', "`"$loop`"" -PassThru
    try { Measure-PerfOps $Plan $Uri '-Dashboard', $probe.Port } finally { $viewer.Kill($true) }
}

# A peer that is not installed has no figure. Its time includes its start.
function Measure-Peer([string] $Line, [string] $CountPattern) {
    if (Get-Command ($Line -split ' ')[0] -ErrorAction Ignore) {
        $said = bash -c "TIMEFORMAT='cpu %U %S'; time taskset -c 0 $Line" 2>&1 | Out-String
        $user, $system = [regex]::Match($said, 'cpu ([\d.]+) ([\d.]+)').Groups[1, 2].Value
        @{ Rate = [double] [regex]::Match($said, $CountPattern).Groups[1].Value / ([double] $user + [double] $system) }
    }
}

function Get-Median([double[]] $Values) { ($Values | Sort-Object)[[math]::Floor($Values.Count / 2)] }

$k6 = "k6 run --no-usage-report --address= --quiet --no-color --insecure-skip-tls-verify -u 64 -d ${Seconds}s"
$env:KEY = 'made-up-key'
$sides = [ordered] @{
    'wrk'                    = @{ Run = { Measure-Peer "wrk -t1 -c64 -d${Seconds}s $plain/" '(\d+) requests in' } }
    'Mix'                    = @{ Run = { Measure-PerfOps mix $plain }; Peers = 'wrk' }
    'Mix, portable wait'     = @{ Run = { Measure-PerfOps mix $plain '-Portable' }; Peers = 'wrk' }
    'Mix, general engine'    = @{ Run = { Measure-PerfOps mix $plain '-Engine', 'General' }; Peers = 'wrk' }
    'wrk, TLS'               = @{ Run = { Measure-Peer "wrk -t1 -c64 -d${Seconds}s $tls/" '(\d+) requests in' } }
    'Mix, TLS'               = @{ Run = { Measure-PerfOps mix $tls }; Peers = 'wrk, TLS' }
    'k6, journey'            = @{ Run = { Measure-Peer "$k6 -e BASE=$tls '$PSScriptRoot/Generators/journey.js'" 'http_reqs\.*: (\d+)' } }
    'Journey'                = @{ Run = { Measure-PerfOps journey $tls }; Peers = 'wrk, TLS', 'k6, journey' }
    'Journey, kept bodies'   = @{ Run = { Measure-PerfOps journey $tls '-KeepBodies' }; Peers = 'wrk, TLS', 'Journey' }
    'Journey, live page'     = @{ Run = { Measure-Watched journey $tls }; Peers = 'Journey' }
    'Journey, on both cores' = @{ Run = { Measure-PerfOps journey $tls -Cores '0,1' }; Peers = 'wrk, TLS' }
    'Unsigned'               = @{ Run = { Measure-PerfOps unsigned $plain }; Peers = 'wrk' }
    'Signed'                 = @{ Run = { Measure-PerfOps signed $plain }; Peers = 'Unsigned' }
    'Signed for AWS'         = @{ Run = { Measure-PerfOps aws $plain }; Peers = 'Unsigned' }
    'h2load'                 = @{ Run = { Measure-Peer "h2load -c1 -m64 -D$Seconds $tls/" '(\d+) succeeded' } }
    'Mix, HTTP/2'            = @{ Run = { Measure-PerfOps mix $tls '-HttpVersion', '2' }; Peers = 'h2load' }
}
if (-not $skipNode) {
    $chat = "--iterations 64 -e SECONDS=$Seconds -d 1m '$PSScriptRoot/Generators/chat.js'"
    $sides['k6, WebSocket'] = @{ Run = { Measure-Peer "$k6 -e BASE=$($node.Uri) $chat" 'trips\.*: (\d+)' } }
    $sides['WebSocket'] = @{ Run = { Measure-PerfOps chat $node.Uri }; Peers = 'k6, WebSocket' }
    $sides['k6, gRPC'] = @{ Run = { Measure-Peer "$k6 -e BASE=$($node.GrpcUri) '$PSScriptRoot/Generators/call.js'" 'iterations\.*: (\d+)' } }
    $sides['gRPC'] = @{ Run = { Measure-PerfOps call $node.GrpcUri }; Peers = 'k6, gRPC' }
}

Use-Nginx -Tls {
    param($nginx)
    $plain, $tls = $nginx.Uri, $nginx.TlsUri
    $null = taskset -cp 1 $nginx.Process.Id
    $names = $sides.Keys.Where({ $name = $_; ($Only -split ';').Where({ $name -like $_ }) })
    $figures = @{}
    $node = $skipNode ? $null : (Start-NodeServer)
    try {
        if ($node) {
            $null = taskset -acp 1 $node.Process.Id
        }
        foreach ($round in 1..$Rounds) {
            $names | ForEach-Object { $figures[$_] += @(& $sides[$_].Run) }
        }
    }
    finally {
        ${node}?.Process.Kill()
    }

    # Each ratio is taken within one round, since the machine's speed drifts.
    $rows = foreach ($name in $names.Where({ $figures[$_] })) {
        $own = $figures[$name]
        $peers = @($sides[$name].Peers).Where({ $_ -and $figures[$_] })

        # Another tool has one figure, which stands against both of ours.
        function Get-Ratio([string] $Stage) {
            $ratios = foreach ($peer in $peers) {
                $ofRounds = (0..($Rounds - 1)).ForEach({ $own[$_].$Stage / ($figures[$peer][$_].$Stage ?? $figures[$peer][$_].Rate) })
                '{0:n2} x {1}' -f (Get-Median $ofRounds), $peer
            }
            $ratios -join '; '
        }
        $isPerfOps = $sides[$name].Peers
        [pscustomobject] @{
            Generator        = $name
            'Fresh 10 s run' = $isPerfOps ? [int] (Get-Median $own.FirstRate) : $null
            'Fresh, against' = Get-Ratio FirstRate
            'After 20 s'     = [int] (Get-Median $own.Rate)
            'Then, against'  = Get-Ratio Rate
            'A clock second' = $isPerfOps ? [int] (Get-Median $own.Rps) : $null
        }
    }
    $rows | Format-Table | Out-String -Width 180
}
