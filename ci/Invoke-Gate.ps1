#Requires -Version 7.6
# The step of action.yml and of the Azure Pipelines template. It builds the module if need be, and runs the gate.
# Every input comes in a variable named PERFOPS_INPUT_*, so that no input is ever part of a script.

$ErrorActionPreference = 'Stop'
$source = Split-Path $PSScriptRoot

function Get-Input([string] $Name) {
    $value = [Environment]::GetEnvironmentVariable("PERFOPS_INPUT_$Name")

    # Azure Pipelines passes a variable that is not defined as the text $(Name).
    if (-not [string]::IsNullOrWhiteSpace($value) -and $value -notmatch '^\$\([\w.-]+\)$') {
        $value.Trim()
    }
}

function Get-InputLine([string] $Name) {
    "$(Get-Input $Name)".Split("`n", [StringSplitOptions] 'RemoveEmptyEntries, TrimEntries')
}

if (-not (Test-Path -LiteralPath (Join-Path $source 'module/bin/PerfOps.Cmdlets.dll'))) {
    & (Join-Path $source 'build.ps1') Build
}

Import-Module (Join-Path $source 'PerfOps.psd1')
Set-Location -LiteralPath ((Get-Input FOLDER) ?? '.')
$output = (New-Item ((Get-Input OUTPUT) ?? 'perfops-output') -ItemType Directory -Force).FullName

$gate = @{
    OutFile = Join-Path $output 'result.json'
    Report = 'report.html', 'junit.xml' | ForEach-Object { Join-Path $output $_ }
}
$parameters = @{
    PLAN = 'Path'; PROFILE = 'Profile'; BASELINE = 'Baseline'; TOLERANCE = 'Tolerance'; MODE = 'Mode'; URL = 'BaseUri'
    WAIT_FOR = 'WaitFor'; MAX_REPEAT = 'MaxRepeat'; COMMAND = 'Command'; RESULT_PATH = 'ResultPath'
    AGAINST = 'Against'; HISTORY = 'History'; SLACK = 'Slack'; TEAMS = 'Teams'
}
foreach ($name in $parameters.Keys) {
    if ($value = Get-Input $name) {
        $gate[$parameters[$name]] = $value
    }
}
if (-not $gate.Path -and -not $gate.Command) {
    # The gate refuses an empty plan. With none at all, it would load the bare URL.
    $gate.Path = ''
}
if ($strict = Get-Input STRICT) {
    $gate.Strict = [bool]::Parse($strict)
}
if ($rules = Get-InputLine RULES) {
    $gate.Rule = $rules
}
if ($gate.Slack -or $gate.Teams) {
    $gate.NotifyOn = 'Failure'
}

if ($gate.History) {
    $null = New-Item $gate.History -ItemType Directory -Force

    # The next run on Azure fetches the history by this tag, and so passes over runs that ended before this step.
    if ($env:TF_BUILD) {
        '##vso[build.addbuildtag]perfops-history'
    }
}

try {
    Invoke-PerfGate @gate | Out-Host
}
finally {
    # A baseline that was just recorded reaches its repository through the artifact.
    if ($gate.Baseline -and (Test-Path -LiteralPath $gate.Baseline -PathType Leaf)) {
        $baselines = New-Item (Join-Path $output 'baseline') -ItemType Directory -Force
        Copy-Item -LiteralPath $gate.Baseline -Destination $baselines.FullName
    }
}
