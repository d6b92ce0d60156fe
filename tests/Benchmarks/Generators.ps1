# Requests per processor-second beside other generators, against nginx. Linux only: each side is pinned to a core.
param([int] $Rounds = 5, [int] $Seconds = 8, [string[]] $Only = '*', [string] $Side, [string] $Uri)

$ErrorActionPreference = 'Stop'
$WarningPreference = $ProgressPreference = 'SilentlyContinue'

# One round of a side that runs inside pwsh, after a warm-up in which .NET compiles it.
if ($Side) {
    Import-Module (Join-Path $PSScriptRoot '../../PerfOps.psd1')
    if ($Side -eq 'Bare') {
        Add-Type @'
using System; using System.Linq; using System.Net.Http; using System.Threading; using System.Threading.Tasks;
public static class Bare
{
    public static long Run(Uri uri, int seconds)
    {
        using var client = new HttpMessageInvoker(new SocketsHttpHandler { UseProxy = false, UseCookies = false });
        var end = Environment.TickCount64 + (1000 * seconds);
        return Task.WhenAll(Enumerable.Range(0, 64).Select(_ => Task.Run(async () =>
        {
            long count = 0;
            for (; Environment.TickCount64 < end; count++)
            {
                using var reply = await client.SendAsync(new HttpRequestMessage(HttpMethod.Get, uri), CancellationToken.None);
                await reply.Content.CopyToAsync(System.IO.Stream.Null);
            }
            return count;
        }))).Result.Sum();
    }
}
'@
    }
    $run = { $Side -eq 'Bare' ? [Bare]::Run($Uri, $args[0]) : (Invoke-PerfScenario $Uri -Users 64 -Duration $args[0] -Engine $Side 6>$null).Total.Ok }
    1..($Side -eq 'Auto' ? 2 : 4) | ForEach-Object { $null = & $run 3 }
    $before = [Environment]::CpuUsage.TotalTime
    return (& $run $Seconds) / ([Environment]::CpuUsage.TotalTime - $before).TotalSeconds
}

Import-Module (Join-Path $PSScriptRoot '../../PerfOps.psd1')
. (Join-Path $PSScriptRoot 'Nginx.ps1')
$pwsh = @([Environment]::ProcessPath) + @(if ([Environment]::ProcessPath -like '*dotnet') { "$PSHOME/pwsh.dll" })

# On a single core .NET waits ten times as long before it optimises, which would outlast the warm-up.
$env:DOTNET_TC_DelaySingleProcMultiplier = 1

function Measure-Inside([string] $Name) { [double] (taskset -c 0 @pwsh -NoProfile -File $PSCommandPath -Side $Name -Uri $url -Seconds $Seconds) }
function Measure-Program([string] $Line, [string] $CountPattern) {
    if (Get-Command ($Line -split ' ')[0] -ErrorAction Ignore) {
        $said = bash -c "TIMEFORMAT='cpu %U %S'; time taskset -c 0 $Line" 2>&1 | Out-String
        $user, $system = [regex]::Match($said, 'cpu ([\d.]+) ([\d.]+)').Groups[1, 2].Value
        [double] [regex]::Match($said, $CountPattern).Groups[1].Value / ([double] $user + [double] $system)
    }
}

$sides = [ordered] @{
    'wrk'                     = { Measure-Program "wrk -t1 -c64 -d${Seconds}s $url" '(\d+) requests in' }
    'PerfOps, lean'           = { Measure-Inside Auto }
    'h2load'                  = { Measure-Program "h2load --h1 -c64 -D$Seconds $url" '(\d+) succeeded' }
    'hey'                     = { Measure-Program "hey -c 64 -z ${Seconds}s $url" '\[200\]\s+(\d+)' }
    'autocannon'              = { Measure-Program "autocannon -j -c 64 -d $Seconds $url" '"2xx":(\d+)' }
    'Locust'                  = { Measure-Program "locust -f $TestDrive/locustfile.py --headless --only-summary -u 64 -r 64 -t $Seconds -H $($nginx.Uri)" 'Aggregated\s+(\d+)' }
    'SocketsHttpHandler loop' = { Measure-Inside Bare }
    'PerfOps, general'        = { Measure-Inside General }
}
Use-Nginx {
    param($nginx)
    $url = "$($nginx.Uri)/"
    Set-Content "$TestDrive/locustfile.py" "from locust import FastHttpUser, task`nclass User(FastHttpUser):`n    @task`n    def get(self): self.client.get('/')"
    $null = taskset -cp 1 $nginx.Process.Id
    $names = $sides.Keys.Where({ $name = $_; $Only.Where({ $name -like $_ }) })
    $rows = foreach ($round in 1..$Rounds) { $names | ForEach-Object { @{ Name = $_; Rate = & $sides[$_] } } }
    $medians = [ordered] @{}
    $names | ForEach-Object { $medians[$_] = @($rows.Where({ $_.Rate }) | Where-Object Name -EQ $_ | ForEach-Object Rate | Sort-Object)[[math]::Floor($Rounds / 2)] }
    $medians.GetEnumerator() | Where-Object Value | ForEach-Object {
        [pscustomobject] @{ Generator = $_.Key; 'Requests a CPU-second' = [int] $_.Value; 'Times the first' = $_.Value / $medians[0] }
    } | Format-Table
}
