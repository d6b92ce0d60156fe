# Compiles the load engine ahead of time for this machine's platform, so that a run's first seconds are not spent in
# the JIT. The loader prefers these images, and on any other platform takes the portable assemblies beside them.
param([Parameter(Mandatory)] [string] $Root)

$ErrorActionPreference = 'Stop'
$system = $IsWindows ? 'win' : $IsMacOS ? 'osx' : 'linux'
$platform = "$system-$([Runtime.InteropServices.RuntimeInformation]::ProcessArchitecture)".ToLowerInvariant()
$bin = Join-Path $Root 'module/bin'
$folder = Join-Path $bin "ready/$platform"
# PerfOps.Cmdlets.dll is left out, since its help and the package for workers are found from where it was loaded.
$missing = 'PerfOps.Core.dll', 'PerfOps.Messaging.dll', 'PerfOps.Reports.dll', 'HdrHistogram.dll', 'RabbitMQ.Client.dll' |
    Where-Object { -not (Test-Path -LiteralPath "$folder/$_") }
if (-not $missing) {
    return
}

$tools = Join-Path $Root 'output/tools'
dotnet restore (Join-Path $PSScriptRoot 'ReadyToRun/Compiler.csproj') --packages $tools --verbosity quiet
$compiler = Get-Item "$tools/microsoft.netcore.app.crossgen2.*/10.0.12/tools/crossgen2$($IsWindows ? '.exe' : '')" -ErrorAction Ignore
if (-not $compiler) {
    Write-Warning "There is no ReadyToRun compiler for $platform, so the module will take longer to reach its full speed."
    return
}

$null = New-Item $folder -ItemType Directory -Force
$runtime = [Runtime.InteropServices.RuntimeEnvironment]::GetRuntimeDirectory()
foreach ($name in $missing) {
    $null = & $compiler "$bin/$name" --out "$folder/$name" "--reference:$runtime*.dll" "--reference:$bin/*.dll" --optimize
    if ($LASTEXITCODE -ne 0) {
        Remove-Item -LiteralPath $folder -Recurse
        throw "$name could not be compiled ahead of time."
    }
}
