# Real programs that some tests need. One that is missing skips them, except where PERFOPS_REQUIRE_SERVERS is set.
function Find-Program([string[]] $Name) {
    (Get-Command $Name -CommandType Application -ErrorAction Ignore | Select-Object -First 1).Source
}

function Test-Missing([string[]] $Name) {
    -not (Find-Program $Name) -and -not $env:PERFOPS_REQUIRE_SERVERS
}

function Start-Program([string[]] $Name, [string[]] $Arguments) {
    $log = Join-Path $TestDrive (New-Guid)
    Start-Process (Find-Program $Name) $Arguments -PassThru -RedirectStandardOutput "$log.out" -RedirectStandardError "$log.err"
}
