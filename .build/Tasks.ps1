# The tasks of build.ps1, for Invoke-Build.
param([string] $TestName)

$BuildRoot = Split-Path $PSScriptRoot
$output = Join-Path $BuildRoot 'output'
$sampleApp = Join-Path $BuildRoot 'tests/SampleApp/bin/Release/net10.0/SampleApp.dll'
$xunitRunner = Join-Path $BuildRoot 'tests/PerfOps.Tests/bin/Release/net10.0/PerfOps.Tests.dll'
$restoreStamp = Join-Path $BuildRoot 'tests/PerfOps.Tests/obj/restore.stamp'
$demoFolder = Join-Path $output 'demo'
$lintOptions = '--configuration', 'Release', '--verbosity', 'quiet', '--disable-build-servers'

# The analyzers take most of a build's time, so only Lint runs them.
$dotnetOptions = $lintOptions + '-p:RunAnalyzers=false'

# The compiler's server stays for some minutes, so that the next project and the next build find it warmed up.
$quickOptions = $dotnetOptions -ne '--disable-build-servers'

# Whatever loads the module gets a process of its own, since a loaded assembly cannot be replaced by the next build.
function Invoke-Script([string] $Path, [string[]] $Arguments = @()) {
    $pwsh = @([Environment]::ProcessPath)
    if ([IO.Path]::GetFileNameWithoutExtension($pwsh[0]) -eq 'dotnet') {
        $pwsh += Join-Path $PSHOME 'pwsh.dll'
    }
    $program, $rest = $pwsh + @('-NoProfile', '-NonInteractive', '-File', $Path) + $Arguments
    exec { & $program @rest }
}

task Build {
    exec { dotnet build src/PerfOps.Cmdlets @dotnetOptions }
    & .build/Write-ReadyImages.ps1 -Root $BuildRoot
    Invoke-Script .build/Write-Help.ps1
}

task Lint {
    exec { dotnet build PerfOps.sln @lintOptions }
    exec { dotnet format PerfOps.sln --verify-no-changes --no-restore }
}

task Package Build, {
    & .build/Write-ReadyImages.ps1 -Root $BuildRoot -Others linux-x64, linux-arm64, win-x64
    & .build/Write-Package.ps1 -Root $BuildRoot -Destination $output
}

# Publishes the package that the tests ran on, so it builds nothing.
task Publish {
    $package = Get-Item "$output/PerfOps.*.nupkg"
    Publish-PSResource -NupkgPath $package.FullName -Repository PSGallery -ApiKey (property GALLERY_KEY)
}

# The demo's load is light, so it does without the precompiled images of Build.
task Demo {
    exec { dotnet build src/PerfOps.Cmdlets @quickOptions }
    Invoke-Script .build/Write-Help.ps1
    Invoke-Script docs/examples/demo.ps1 '-Folder', $demoFolder
}

task ReportPicture Demo, {
    & .build/Write-Screenshot.ps1 -Page "$demoFolder/report.html" -Destination "$BuildRoot/docs/report.png"
}

# Pastes the output of a real run under each command of the README, the tutorial and the guides.
task ManualOutput Build, {
    $env:PERFOPS_WRITE_DOCS = $env:PERFOPS_REQUIRE_SERVERS = '1'
    $env:PERFOPS_MANUAL_PAGE = $TestName
    try {
        Invoke-Script .build/Invoke-Pester.ps1 '-Filter', 'Manual'
    }
    finally {
        $env:PERFOPS_WRITE_DOCS = $env:PERFOPS_REQUIRE_SERVERS = $env:PERFOPS_MANUAL_PAGE = $null
    }
}

task BenchGate BenchAgainst, BenchBisect, BenchSimulated, BenchRecorded, BenchRecipe, BenchPaired

# The data sets in PERFOPS_NOISE_DIR are not part of this repository. See docs/figures.md.
task BenchRecorded Build, {
    $data = property PERFOPS_NOISE_DIR (Join-Path $BuildRoot '../shared/noise')
    if (Test-Path -LiteralPath $data) {
        Invoke-Script tests/Benchmarks/Noise.ps1 '-Data', "$data/jmh-forks.csv", '-Scratch', $output
        Invoke-Script tests/Benchmarks/Changes.ps1 '-Data', "$data/rtt"
        Invoke-Script tests/Benchmarks/Recorded.ps1 '-Data', "$data/http"
    }
    else {
        Write-Warning 'PERFOPS_NOISE_DIR names no folder, so the benchmarks on its data are skipped.'
    }
    foreach ($recording in Get-ChildItem tests/Benchmarks/Ledger/*.zip) {
        Invoke-Script tests/Benchmarks/Recorded.ps1 '-Data', $recording.FullName
    }
}

task SampleApp {
    exec { dotnet build tests/SampleApp @dotnetOptions }
}

task JsonServer {
    exec { npm install --prefix "$output/json-server" --no-audit --no-fund json-server@0.17.4 }
    $env:NODE_PATH = "$output/json-server/node_modules"
}

# It takes about six hours, and needs npm, Debian's PostgreSQL, and a Python with Datasette in PERFOPS_PYTHON.
task BenchAgainst Build, SampleApp, JsonServer, {
    Invoke-Script tests/Benchmarks/Against.ps1 '-App', $sampleApp
}

# It takes about half an hour, and needs npm and Debian's PostgreSQL.
task BenchCauses Build, {
    Invoke-Script tests/Benchmarks/Causes.ps1
    Invoke-Script tests/Benchmarks/Spans.ps1
}

task BenchBisect Build, JsonServer, {
    Invoke-Script tests/Benchmarks/Bisect.ps1
}

task BenchSimulated {
    $env:PERFOPS_SIMULATIONS = property PERFOPS_SIMULATIONS 20000
    exec { dotnet build tests/PerfOps.Tests @dotnetOptions }
    exec { dotnet $xunitRunner -noLogo -showLiveOutput -class PerfOps.Tests.Comparison.FreshPairsSimulationTests }
}

# It takes over two hours, nearly all of them for the Load profile.
task BenchRecipe Build, SampleApp, JsonServer, {
    Invoke-Script tests/Benchmarks/Recipe.ps1 '-App', $sampleApp
}

task BenchPaired Build, SampleApp, {
    Invoke-Script tests/Benchmarks/Bursts.ps1 '-App', $sampleApp
}

task BenchReports Build, {
    Invoke-Script tests/Benchmarks/Reports.ps1 '-Scratch', $output
}

task BenchImport Build, {
    Invoke-Script tests/Benchmarks/Import.ps1 '-Scratch', $output
    Invoke-Script tests/Benchmarks/AccessLog.ps1 '-Scratch', $output
}

task BenchQueue Build, {
    exec { dotnet build tests/TestBrokers @dotnetOptions }
    Invoke-Script tests/Benchmarks/Queue.ps1
}

task BenchCluster Build, {
    exec { dotnet build tests/TestBrokers @dotnetOptions }
    Invoke-Script tests/Benchmarks/Cluster.ps1
}

# Peers that are not installed are left out: wrk, h2load and k6.
task Bench Build, {
    Invoke-Script tests/Benchmarks/Generators.ps1
    Invoke-Script tests/Benchmarks/RequestLog.ps1 '-Scratch', $output
    Invoke-Script tests/Benchmarks/Footprint.ps1
    Invoke-Script tests/Benchmarks/Scale.ps1
}

task Fuzz {
    $env:PERFOPS_FUZZ_ROUNDS = property PERFOPS_FUZZ_ROUNDS 5000
    exec { dotnet build tests/PerfOps.Tests @dotnetOptions }
    exec { dotnet $xunitRunner -noLogo -class PerfOps.Tests.FuzzTests -class PerfOps.Tests.Protocols.Http.DifferentialTests }
}

# A restore takes seconds even when it has nothing to do, so this one runs only after a project file has changed.
task RestoreTests -Inputs { Get-Item src/*.props, tests/*.props, src/*/*.csproj, tests/*/*.csproj, PerfOps.psd1 } -Outputs $restoreStamp {
    exec { dotnet restore tests/PerfOps.Tests --verbosity quiet }
    $null = New-Item $restoreStamp -Force
}

# Few projects change between two runs, so a second MSBuild process would take longer to start than it saves.
task Unit RestoreTests, {
    exec { dotnet build tests/PerfOps.Tests @quickOptions --no-restore '-maxCpuCount:1' }
    $filter = $TestName ? ('-method', "*$TestName*") : ('-trait-', 'Needs=Server', '-trait-', 'Needs=Time')
    $report = Join-Path $output 'unit.xml'
    exec { dotnet $xunitRunner -noLogo -xml $report @filter }
    $count = [int] ([xml] (Get-Content -LiteralPath $report -Raw)).assemblies.assembly.total
    assert ($count -gt 0) "No test has '$TestName' in its name."
}

task Pester Build, {
    exec { dotnet build tests/TestBrokers @dotnetOptions }
    Invoke-Script .build/Invoke-Pester.ps1 ($TestName ? ('-Filter', $TestName) : @())
}

task Test Package, {
    $results = Join-Path $output 'tests'
    remove $results
    exec { dotnet build tests/PerfOps.Tests @dotnetOptions }
    & dotnet $xunitRunner -noLogo -xml "$results/xunit.xml"
    $xunitExit = $LASTEXITCODE
    Invoke-Script .build/Invoke-Pester.ps1 '-ResultFile', "$results/pester.json"

    $xunit = ([xml] (Get-Content -LiteralPath "$results/xunit.xml" -Raw)).assemblies.assembly
    $pester = Get-Content -LiteralPath "$results/pester.json" -Raw | ConvertFrom-Json
    $failed = [int] $xunit.failed + [int] $xunit.errors + $pester.Failed
    $summary = '{0} passed, {1} failed, {2} skipped' -f
        ([int] $xunit.passed + $pester.Passed), $failed, ([int] $xunit.skipped + $pester.Skipped)
    Set-Content -LiteralPath "$results/summary.txt" $summary
    $summary
    assert ($failed -eq 0 -and $xunitExit -eq 0) 'Tests failed.'
    assert ([int] $xunit.passed -gt 0 -and $pester.Passed -gt 0) 'A test suite ran nothing.'
}
