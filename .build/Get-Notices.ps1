# Lists every library that ships in the module, from its own package data. An unreviewed licence stops the build.
param([Parameter(Mandatory)] [string] $Root)

$ErrorActionPreference = 'Stop'

# For packages that link to their licence instead of naming it.
$reviewed = @{ HdrHistogram = 'CC0-1.0' }

$assets = Get-Content -LiteralPath "$Root/src/PerfOps.Cmdlets/obj/project.assets.json" -Raw | ConvertFrom-Json -AsHashtable
$shipped = (Get-ChildItem -LiteralPath "$Root/module/bin" -Filter *.dll).Name

'PerfOps includes these libraries.'
$licences = foreach ($library in $assets.libraries.Values.Where({ $_.type -eq 'package' })) {
    if ($library.files.Where({ [IO.Path]::GetFileName($_) -in $shipped })) {
        $nuspec = $assets.packageFolders.Keys | Join-Path -ChildPath "$($library.path)/$($library.files -like '*.nuspec')" |
            Where-Object { Test-Path -LiteralPath $_ } | Select-Object -First 1
        $package = ([xml] (Get-Content -LiteralPath $nuspec -Raw)).package.metadata
        [pscustomobject] @{ Package = $package; Licence = $reviewed[$package.id] ?? $package.license.InnerText }
    }
}

foreach ($group in $licences | Group-Object Licence) {
    $text = Join-Path $PSScriptRoot "licences/$($group.Name).txt"
    if (-not (Test-Path -LiteralPath $text)) {
        throw "The licence '$($group.Name)' of $($group.Group.Package.id) has not been reviewed."
    }

    '', ('=' * 120), "Under $($group.Name):", ''
    foreach ($package in $group.Group.Package) {
        "$($package.id) $($package.version), by $($package.authors)", "  $($package.copyright)", "  $($package.projectUrl)", ''
    }
    Get-Content -LiteralPath $text
}
