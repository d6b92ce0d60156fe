# Lists every library that ships in the module, from its own package data. An unreviewed licence stops the build.
param([Parameter(Mandatory)] [string] $Root)

$ErrorActionPreference = 'Stop'

# For packages that do not name one licence.
$reviewed = @{ HdrHistogram = 'CC0-1.0'; 'RabbitMQ.Client' = 'Apache-2.0'; MQTTnet = 'MIT' }

$assets = Get-Content -LiteralPath "$Root/src/PerfOps.Cmdlets/obj/project.assets.json" -Raw | ConvertFrom-Json -AsHashtable
$shipped = (Get-ChildItem -LiteralPath "$Root/module/bin" -Filter *.dll).Name

'PerfOps includes these libraries. librdkafka and its parts are listed in module/bin/native/LICENSES.txt.'
$licences = foreach ($library in $assets.libraries.Values.Where({ $_.type -eq 'package' })) {
    $files = $library.files.ForEach({ [IO.Path]::GetFileName($_) }).Where({ $_ -in $shipped }) | Sort-Object -Unique
    if ($files) {
        $nuspec = $assets.packageFolders.Keys | Join-Path -ChildPath "$($library.path)/$($library.files -like '*.nuspec')" |
            Where-Object { Test-Path -LiteralPath $_ } | Select-Object -First 1
        $package = ([xml] (Get-Content -LiteralPath $nuspec -Raw)).package.metadata
        [pscustomobject] @{ Package = $package; Files = $files; Licence = $reviewed[$package.id] ?? $package.license.InnerText }
    }
}

foreach ($group in $licences | Group-Object Licence) {
    $text = Join-Path $PSScriptRoot "licences/$($group.Name).txt"
    if (-not (Test-Path -LiteralPath $text)) {
        throw "The licence '$($group.Name)' of $($group.Group.Package.id) has not been reviewed."
    }

    '', ('=' * 120), "Under $($group.Name):", ''
    foreach ($entry in $group.Group) {
        $package = $entry.Package
        "$($package.id) $($package.version), by $($package.authors)"
        ($entry.Files -join ', '), $package.copyright, $package.projectUrl | Where-Object { $_ } | ForEach-Object { "  $_" }
        ''
    }
    Get-Content -LiteralPath $text
}
