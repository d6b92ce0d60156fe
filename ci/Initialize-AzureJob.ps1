#Requires -Version 7.6
# Readies an Azure Pipelines job for the gate, while the template's own .NET SDK is first on the path.

$ErrorActionPreference = 'Stop'
$source = Split-Path $PSScriptRoot
if (-not (Test-Path -LiteralPath (Join-Path $source 'module/bin/PerfOps.Cmdlets.dll'))) {
    & (Join-Path $source 'build.ps1') Build
}

$own, $others = (Get-Command dotnet -CommandType Application -All).Source |
    ForEach-Object { [IO.File]::ResolveLinkTarget($_, $true)?.FullName ?? $_ } |
    Select-Object -Unique

# The gate's step starts PowerShell itself, since neither the tool nor a shell passes on the signal of a cancelled job.
$start = '{0}"{1}" "{2}"' -f ($IsWindows ? '' : 'exec '), $own, (Join-Path $PSHOME 'pwsh.dll')
"##vso[task.setvariable variable=perfopsStart]$start"

# The service and the later steps get back the .NET that the job had before.
if ($others) {
    $folder = Split-Path @($others)[0]
    "##vso[task.prependpath]$folder"
    "##vso[task.setvariable variable=DOTNET_ROOT]$folder"
}
