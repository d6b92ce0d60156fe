# Imports a large access log in a fresh process, beside GoAccess on the same file. Linux only, for the peak memory.
param([string] $Scratch, [int] $Megabytes = 1024)

$ErrorActionPreference = 'Stop'
Add-Type @'
using System;
using System.IO;
public static class AccessLogs
{
    // nginx's combined format with a request time, at 500 requests a second, with ids, slugs and some 404s.
    public static long Write(string path, long bytes)
    {
        var random = new Random(1);
        using var file = new StreamWriter(path);
        var lines = 0L;
        for (; file.BaseStream.Position < bytes; lines++)
        {
            var word = random.GetString("abcdefghijklmnopqrstuvwxyz", 7);
            var (target, status) = random.Next(100) switch
            {
                < 40 => ($"/api/orders/{random.Next(100000)}", 200),
                < 60 => ($"/search?q={word}&page={random.Next(9)}", 200),
                < 80 => ($"/articles/{word}/comments", 200),
                < 98 => ($"/page-{random.Next(20)}", 200),
                _ => ($"/{word}.php", 404),
            };
            var time = DateTimeOffset.FromUnixTimeSeconds(1760000000 + lines / 500);
            var seconds = 0.005 * Math.Exp(6 * Math.Pow(random.NextDouble(), 3));
            file.Write(FormattableString.Invariant(
                $"198.51.{random.Next(256)}.{random.Next(256)} - - [{time:dd/MMM/yyyy:HH:mm:ss} +0000] \"GET {target} HTTP/1.1\" {status} {random.Next(9000)} \"https://shop.test/\" \"Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0\" {seconds:0.000}\n"));
        }

        return lines;
    }
}
'@

$folder = New-Item (Join-Path $Scratch 'access-log') -ItemType Directory -Force
$log = Join-Path $folder 'access.log'
$pwsh = @([Environment]::ProcessPath) + @(if ([Environment]::ProcessPath -like '*dotnet') { "$PSHOME/pwsh.dll" })
$import = "Import-Module '$(Join-Path $PSScriptRoot '../../PerfOps.psd1')'; `$WarningPreference = 'Ignore'"
$commands = [ordered] @{
    'Import-PerfResult' = $pwsh + '-NoProfile', '-Command', "$import; `$null = Import-PerfResult '$log'"
    'New-PerfPlan' = $pwsh + '-NoProfile', '-Command', "$import; `$null = New-PerfPlan '$folder/a.psd1' -From '$log'"
    'Replay, with -WhatIf' = $pwsh + '-NoProfile', '-Command', "$import; Invoke-PerfScenario http://127.0.0.1 -Replay '$log' -WhatIf"
}
if (Get-Command goaccess -ErrorAction Ignore) {
    $commands.GoAccess = 'goaccess', $log, '--no-global-config', '--no-progress', '--no-query-string', '-o', "$folder/report.json",
    '--log-format=%h %^[%d:%t %^] "%r" %s %b "%R" "%u" %T', '--date-format=%d/%b/%Y', '--time-format=%T'
}

try {
    $lines = [AccessLogs]::Write($log, $Megabytes * 1MB)
    $rows = foreach ($name in $commands.Keys) {
        $program, $words = $commands[$name]
        $start = [Diagnostics.ProcessStartInfo]::new($program, [string[]] $words)
        $start.RedirectStandardOutput = $true
        $watch = [Diagnostics.Stopwatch]::StartNew()
        $process = [Diagnostics.Process]::Start($start)
        $peak = 0
        while (-not $process.WaitForExit(50)) {
            $process.Refresh()
            $peak = [Math]::Max([long] $peak, [long] $process.PeakWorkingSet64)
        }
        if ($process.ExitCode -ne 0) { throw "$name failed." }
        $seconds = $watch.Elapsed.TotalSeconds
        [pscustomobject] @{ Reader = $name; Lines = $lines; Seconds = $seconds; 'Lines/s' = [int] ($lines / $seconds); 'Peak MB' = $peak / 1MB }
    }
    $rows | Format-Table
}
finally {
    Remove-Item $folder -Recurse
}
