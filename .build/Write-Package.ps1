# Stages the built module with its manual and third-party notices, and packs it as a .nupkg.
param([Parameter(Mandatory)] [string] $Root, [Parameter(Mandatory)] [string] $Destination)

$ErrorActionPreference = 'Stop'
$stage = Join-Path $Destination 'PerfOps'
Get-ChildItem -LiteralPath $Destination -Filter 'PerfOps*' | Remove-Item -Recurse -Force
$null = New-Item $stage -ItemType Directory
'PerfOps.psd1', 'README.md', 'module', 'docs' | ForEach-Object {
    Copy-Item -LiteralPath (Join-Path $Root $_) $stage -Recurse
}
& "$PSScriptRoot/Get-Notices.ps1" -Root $Root | Set-Content -LiteralPath "$stage/THIRD-PARTY-NOTICES.txt"

Compress-PSResource -Path $stage -DestinationPath $Destination
"Wrote $((Get-ChildItem -LiteralPath $Destination -Filter 'PerfOps.*.nupkg').FullName)"
