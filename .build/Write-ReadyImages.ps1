# Compiles the load engine ahead of time, so that a run's first seconds are not spent in the JIT. The loader prefers
# these images, and on any other platform takes the portable assemblies beside them.
param(
    [Parameter(Mandatory)] [string] $Root,

    # Platforms such as linux-arm64, beside this machine's own.
    [string[]] $Others = @()
)

$ErrorActionPreference = 'Stop'
$version = '10.0.12'
$system = $IsWindows ? 'win' : $IsMacOS ? 'osx' : 'linux'
$own = "$system-$([Runtime.InteropServices.RuntimeInformation]::ProcessArchitecture)".ToLowerInvariant()
$bin = Join-Path $Root 'module/bin'
$tools = Join-Path $Root 'output/tools'

# PerfOps.Cmdlets.dll is left out, since its help and the package for workers are found from where it was loaded.
$assemblies = 'PerfOps.Core.dll', 'PerfOps.Messaging.dll', 'PerfOps.Reports.dll', 'HdrHistogram.dll', 'RabbitMQ.Client.dll'

# Without these, every async method and every collection of a struct would start as unoptimised code. The runtime checks
# what was taken from these libraries against its own version of them, and compiles afresh what differs.
$libraries = 'System.Private.CoreLib', 'System.Linq', 'System.Collections', 'System.Collections.Concurrent', 'System.Text.Json'
$inlining = @($libraries.ForEach({ "--opt-cross-module:$_" })) + '--non-local-generics-module:*'

foreach ($platform in @($own) + $Others | Select-Object -Unique) {
    $folder = Join-Path $bin "ready/$platform"
    $missing = $assemblies.Where({ -not (Test-Path -LiteralPath "$folder/$_") })
    if (-not $missing) {
        continue
    }

    $target = $platform -eq $own ? '' : $platform
    dotnet restore "$PSScriptRoot/ReadyToRun/Compiler.csproj" --packages $tools --verbosity quiet "-p:ImageVersion=$version" "-p:ImagePlatform=$target"
    $compiler = Get-Item "$tools/microsoft.netcore.app.crossgen2.*/$version/tools/crossgen2$($IsWindows ? '.exe' : '')" -ErrorAction Ignore
    if (-not $compiler) {
        Write-Warning "There is no ReadyToRun compiler for $own, so the module will take longer to reach its full speed."
        return
    }

    $pack = "$tools/microsoft.netcore.app.runtime.$platform/$version/runtimes/$platform"
    $runtime = $target ? "$pack/lib/net10.0/" : [Runtime.InteropServices.RuntimeEnvironment]::GetRuntimeDirectory()
    $targetSystem, $architecture = $platform -replace '^win-', 'windows-' -split '-'
    $options = $inlining + "--targetos:$targetSystem", "--targetarch:$architecture", "--reference:$runtime*.dll", "--reference:$bin/*.dll"
    $null = New-Item $folder -ItemType Directory -Force
    foreach ($name in $missing) {
        $null = & $compiler "$bin/$name" --out "$folder/$name" --optimize @options
        if ($LASTEXITCODE -ne 0) {
            Remove-Item -LiteralPath $folder -Recurse
            throw "$name could not be compiled ahead of time for $platform."
        }
    }
}
