# Imports large logs, each in a fresh process, beside PowerShell's own reader on the first part of the same file.
param([string] $Scratch, [int[]] $Megabytes = (256, 1024), [string] $Path, [string] $Reader)

$ErrorActionPreference = 'Stop'
if ($Path) {
    Import-Module (Join-Path $PSScriptRoot '../../PerfOps.psd1')
    $seconds = (Measure-Command {
            switch ($Reader) {
                'Import-Csv' { Import-Csv $Path | Out-Null }
                'ConvertFrom-Json' { [IO.File]::ReadLines($Path) | ConvertFrom-Json | Out-Null }
                default { $null = Import-PerfResult $Path }
            }
        }).TotalSeconds
    $size = (Get-Item $Path).Length / 1MB
    return @{ MB = $size; Seconds = $seconds; Rate = $size / $seconds; PeakMB = (Get-Process -Id $PID).PeakWorkingSet64 / 1MB } | ConvertTo-Json
}

Add-Type @'
using System;
using System.IO;
public static class Logs
{
    public static void Write(string path, bool isK6, long bytes)
    {
        var random = new Random(1);
        using var file = new StreamWriter(path);
        file.Write(isK6 ? "" : "timeStamp,elapsed,label,responseCode,responseMessage,threadName,dataType,success,failureMessage,bytes,sentBytes,grpThreads,allThreads,URL,Latency,IdleTime,Connect\n");
        string[] metrics = { "http_reqs", "http_req_duration", "http_req_blocked", "http_req_connecting", "http_req_sending", "http_req_waiting", "http_req_receiving" };
        for (var at = 1760000000000; file.BaseStream.Position < bytes; at++)
        {
            var (ms, page, status) = (5 * Math.Exp(6 * Math.Pow(random.NextDouble(), 3)), random.Next(20), random.Next(100) == 0 ? 500 : 200);
            var ok = status == 200 ? "true" : "false";
            if (!isK6)
            {
                file.Write($"{at},{(int)ms},page {page},{status},OK,Group 1-{page},text,{ok},,{random.Next(9000)},180,20,20,http://shop.test/page/{page},{(int)ms},0,1\n");
                continue;
            }

            var time = DateTimeOffset.FromUnixTimeMilliseconds(at).ToString("O");
            foreach (var metric in metrics)
            {
                file.Write(FormattableString.Invariant($$$$"""{"metric":"{{{{metric}}}}","type":"Point","data":{"time":"{{{{time}}}}","value":{{{{ms:0.######}}}},"tags":{"expected_response":"{{{{ok}}}}","group":"","method":"GET","name":"http://shop.test/page/{{{{page}}}}","proto":"HTTP/1.1","scenario":"default","status":"{{{{status}}}}","url":"http://shop.test/page/{{{{page}}}}"}}}""") + "\n");
            }
        }
    }
}
'@

$pwsh, $words = @([Environment]::ProcessPath) + @(if ([Environment]::ProcessPath -match 'dotnet(\.exe)?$') { "$PSHOME/pwsh.dll" }) + '-NoProfile', '-File', $PSCommandPath
$log = Join-Path (New-Item $Scratch -ItemType Directory -Force) 'large.log'
function Measure-Reader([bool] $IsK6, [int] $Size, [string] $Name) {
    [Logs]::Write($log, $IsK6, $Size * 1MB)
    & $pwsh @words -Path $log -Reader $Name | ConvertFrom-Json
}

try {
    $rows = foreach ($tool in 'JMeter', 'k6') {
        $name = $tool -eq 'k6' ? 'ConvertFrom-Json' : 'Import-Csv'
        $peer = Measure-Reader ($tool -eq 'k6') 64 $name
        foreach ($size in $Megabytes) {
            $ours = Measure-Reader ($tool -eq 'k6') $size PerfOps
            [pscustomobject] @{
                Log = $tool; MB = $size; Seconds = $ours.Seconds; 'Peak MB' = $ours.PeakMB
                'MB/s' = $ours.Rate; Peer = $name; 'Peer MB/s' = $peer.Rate; Ratio = $ours.Rate / $peer.Rate
            }
        }
    }
    $rows | Format-Table
}
finally {
    Remove-Item $log -ErrorAction Ignore
}
