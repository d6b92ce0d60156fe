# Plants one regression at a time in a shop, gates it against main with the defaults, and looks at the first cause.
param(
    [string[]] $Only = '*',
    [int] $UnchangedJobs = 10,
    [string] $Folder = [IO.Directory]::CreateTempSubdirectory('perfops-causes').FullName
)

$ErrorActionPreference = 'Stop'
. "$PSScriptRoot/Services/Repository.ps1"
. "$PSScriptRoot/../Shops/Shops.ps1"
Import-Module "$PSScriptRoot/../../PerfOps.psd1"
$env:PERFOPS_DATA_DIR = "$Folder/data"
$env:GITHUB_ACTIONS = $env:TF_BUILD = $null

# A lock shows only when requests meet, so that job has users. The regex costs most where it is first used, and the lock is in
# a method that may be inlined, so those two may go by another name.
$planted = @'
Stack,Fault,Kind,Name,Load
aspnet,n-plus-one,Query,*from lines where order_id*
aspnet,lost-index,Query,*lower(email)*
aspnet,added-query,Query,select count(*
aspnet,added-call,Call,GET */stock/{id}
aspnet,hot-loop,Method,Store.Rank
aspnet,regex,Method,*Regex*
aspnet,hashing,Method,Store.Fingerprint
aspnet,allocation,Allocation,Store.Export
aspnet,blocking-wait,Method,Store.AwaitAudit
aspnet,lock,Lock,Store.P*,-Users 6
node,n-plus-one,Query,*from lines where order_id*
node,lost-index,Query,*lower(email)*
node,added-call,Call,GET */stock/{id}
node,hot-loop,Method,rank
node,hashing,Method,fingerprint
'@ | ConvertFrom-Csv
$unchanged = foreach ($stack in 'aspnet', 'node') { 1..$UnchangedJobs | Select-Object -First $UnchangedJobs | ForEach-Object { @{ Stack = $stack; Fault = "none-$_" } } }
$cases = @($planted) + @($unchanged) | Where-Object { $name = "$($_.Stack)/$($_.Fault)"; $Only -split ',' | Where-Object { $name -like $_ } }

$probe = Start-PerfDemoServer
$probe.Stop()
$stopDatabase = Start-ShopDatabase $probe.Port
try {
    $rows = foreach ($case in $cases) {
        $name = "$($case.Stack)-$($case.Fault)"
        New-ShopRepository "$Folder/$name" (Build-Shop $case.Stack "$Folder/$($case.Stack)")
        Set-Content fault $case.Fault
        $clock = [Diagnostics.Stopwatch]::StartNew()
        $result = Invoke-Job "Invoke-PerfGate shop.perf.json -Against main $($case.Load)" "$Folder/$name.json"

        # From the end of the last timed rounds, which take 3 s, to the end of the job.
        $explaining = ([DateTimeOffset]::UtcNow - $result.Runs[-1].StartedAt).TotalSeconds - 3
        $first = $result.Causes | Select-Object -First 1
        Write-Host "$name`: $($result.Verdict) in $([int] $clock.Elapsed.TotalSeconds) s. $($first ?? 'No cause.')"
        [pscustomobject] @{
            Case           = $name
            Verdict        = $result.Verdict
            IsRight        = $case.Kind ? ("$($first.Kind)" -eq $case.Kind -and ($first.Name, $first.Summary) -like $case.Name) : ($null -eq $first)
            'Explained %'  = $first.ExplainedPercent
            'Explaining s' = [math]::Round($explaining, 1)
        }
    }
    $rows | Format-Table -AutoSize
}
finally {
    Set-Location $PSScriptRoot
    & $stopDatabase
}
