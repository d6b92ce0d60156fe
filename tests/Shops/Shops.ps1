# Two shops over one PostgreSQL, in ASP.NET and in Node, each with regressions that a file turns on.

function Find-Postgres { (Get-Item /usr/lib/postgresql/*/bin -ErrorAction Ignore | Select-Object -Last 1).FullName }

function Invoke-Sql([string] $Sql) { & "$(Find-Postgres)/psql" --quiet --tuples-only --no-align $env:SHOP_URL --command $Sql }

# Starts PostgreSQL with the shop's tables, and sets SHOP_DB and SHOP_URL. Returns a script block that stops it.
function Start-ShopDatabase([int] $Port) {
    $programs = Find-Postgres
    $data = Join-Path ([IO.Path]::GetTempPath()) "perfops-shop-$Port"

    # PostgreSQL refuses to run as root.
    $runner, $asUser = (id -u) -eq 0 ? ('runuser', '-u', 'postgres', '--') : ('env', '--')
    $null = & $runner @asUser "$programs/initdb" --auth trust --username shop --no-sync $data 2>&1
    $options = "-p $Port -k $data -c listen_addresses=127.0.0.1 -c shared_preload_libraries=pg_stat_statements"
    $null = & $runner @asUser "$programs/pg_ctl" start --wait --pgdata $data --log "$data/log" --options $options 2>&1
    $env:SHOP_DB = "Host=127.0.0.1;Port=$Port;Username=shop;Password=canary-password;Database=postgres"
    $env:SHOP_URL = "postgres://shop@127.0.0.1:$Port/postgres"
    Invoke-Sql (Get-Content "$PSScriptRoot/shop.sql" -Raw)
    {
        $null = & $runner @asUser "$programs/pg_ctl" stop --wait --pgdata $data 2>&1
        Remove-Item $data -Recurse -Force
    }.GetNewClosure()
}

# Builds a shop in a folder, away from this repository's own build settings. Returns the command that starts it.
function Build-Shop([ValidateSet('aspnet', 'node')] [string] $Stack, [string] $Folder) {
    if (-not (Test-Path $Folder)) {
        Copy-Item "$PSScriptRoot/$Stack" $Folder -Recurse
        $log = $Stack -eq 'aspnet' ?
            (dotnet publish $Folder --configuration Release --output "$Folder/out" --disable-build-servers -p:RestoreLockedMode=false) :
            (npm install --prefix $Folder --no-package-lock --no-audit --no-fund --loglevel error)
        if ($LASTEXITCODE) { throw "The $Stack shop does not build. $log" }
    }
    $Stack -eq 'aspnet' ?
        "dotnet $Folder/out/Shop.dll --urls http://127.0.0.1:{{port}}" :
        "node --require $Folder/node_modules/@opentelemetry/auto-instrumentations-node/build/src/register.js $Folder/shop.js"
}

# Makes a git repository whose main has a plan and no fault, and leaves PowerShell's location in it.
function New-ShopRepository([string] $Folder, [string] $Start, [hashtable] $Keys = @{}) {
    Set-Location (New-Item -ItemType Directory $Folder)
    $paths = [ordered] @{ orders = '/orders/{{rand_int 1 200}}'; customer = '/customers/{{rand_int 1 9999}}'; products = '/products' }

    # Left to itself, Node's agent asks each cloud's metadata address where it runs.
    $service = @{ Start = $Start; Ready = '/health'; Environment = @{ OTEL_NODE_RESOURCE_DETECTORS = 'env' } }
    $plan = @{ Service = $service; Scenarios = @($paths.Keys | ForEach-Object { @{ Name = $_; Steps = @{ Path = $paths[$_] } } }) }
    $Keys.Keys | ForEach-Object { $plan[$_] = $Keys[$_] }
    $plan | ConvertTo-Json -Depth 9 | Set-Content shop.perf.json
    Set-Content fault none
    git init --quiet --initial-branch main
    git add --all
    git -c user.name=PerfOps -c user.email=perfops@example.com -c commit.gpgsign=false commit --quiet --message 'Open the shop'
}
