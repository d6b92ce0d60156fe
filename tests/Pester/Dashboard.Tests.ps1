BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    . "$PSScriptRoot/Programs.ps1"

    function Get-Page([string] $Path = '/', [hashtable] $Options = @{}) {
        try { Invoke-WebRequest "http://127.0.0.1:$port$Path" -SkipHttpErrorCheck -NoProxy @Options } catch { $null }
    }

    # The run goes on until the test makes the file "stop", so that nothing depends on how fast this machine is.
    function Start-Run([string] $Command = 'Invoke-PerfScenario') {
        Remove-Item stop -ErrorAction Ignore
        Start-Script @"
`$steps = @(
    New-PerfStep '<b>fast' -Path '/fast?api_key=MARKER-7731'
    New-PerfStep lost -Path /no-such-page -OnFailure Continue
)
`$stop = New-PerfStep stop -ScriptBlock { param(`$context) if (Test-Path '$TestDrive/stop') { `$context.Stop('Enough.') } }
$Command (New-PerfScenario shop `$steps), (New-PerfScenario stop `$stop) -BaseUri $($server.Uri) -Rate 20 -Duration 4m ``
    -Threshold 'errors < 1%' -Watch @{ Process = $PID } -KeepBodies -Dashboard $port
"@
    }

    function Stop-Run($Run) {
        $null = New-Item stop -Force
        $Run | Wait-Pwsh
    }
}
AfterAll { Complete-TestFile }

BeforeDiscovery { . "$PSScriptRoot/Programs.ps1" }

Describe '-Dashboard' {
    BeforeEach { $port = Get-FreePort }

    It 'shows a run as it goes, to loopback alone, and closes with it' {
        $run = Start-Run
        try {
            Wait-Until { (Get-Page).Content -match 'Target: memory' }
            $page = (Get-Page).Content
            $statuses = (Get-Page / @{ Headers = @{ Host = "example.test:$port" } }), (Get-Page / @{ Method = 'Post' }), (Get-Page /other)
        }
        finally { $null = Stop-Run $run }

        'Running', 'Rules so far', 'HTTP 404', 'First failures', 'p95', '&lt;b&gt;fast' | ForEach-Object { $page | Should -BeLike "*$_*" }
        $page | Should -Not -Match 'MARKER|<b>|(src|href)="[^#]'
        $statuses.StatusCode | Should -Be 403, 405, 404
        Get-Page | Should -BeNullOrEmpty
    }

    It "ends with the gate's verdict in Chromium" -Skip:(Test-Missing chromium, google-chrome) {
        $run = Start-Run Invoke-PerfGate
        $debugPort = Get-FreePort
        $options = -split '--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync'
        $options += [Environment]::IsPrivilegedProcess ? '--no-sandbox' : @()
        function Get-Title { try { (Invoke-RestMethod "http://127.0.0.1:$debugPort/json" -NoProxy).title } catch { '' } }

        try {
            Wait-Until { Get-Page }
            $browser = Start-Program chromium, google-chrome ($options + "--user-data-dir=$TestDrive/browser", "--remote-debugging-port=$debugPort", "http://127.0.0.1:$port/")
            Wait-Until { (Get-Title) -like 'Running *' }
            $null = Stop-Run $run
            Wait-Until { (Get-Title) -like 'Fail *' }

            (Get-Title) -like 'Fail *' | Should -HaveCount 1
        }
        finally {
            $null = Stop-Run $run
            if ($browser) { $browser.Kill($true) }
        }
    }

    It "shows the gate's own rules, and ends as aborted after Ctrl+C" -Skip:(-not $IsLinux) {
        $run = Start-Script "Invoke-PerfGate $($server.Uri)/fast 'p99 < 7654ms' -Rate 20 -Duration 4m -Dashboard $port"
        try {
            Wait-Until { (Get-Page).Content -match 'p99 &lt; 7654ms' }
            (Get-Page).Content | Should -Match '\ds left|\dm left'
            /bin/kill -INT $run.Process.Id
            do { $page = (Get-Page /next).Content } while ($page -and $page -notmatch 'data-final')
        }
        finally {
            $run.Process.Kill($true)
        }

        $page | Should -Match 'Stopped by Ctrl'
    }

    It 'refuses a port that is in use before any traffic' {
        $before = $server.RequestCount

        { Invoke-PerfScenario $server.Uri -Dashboard $server.Port } | Should -Throw '*cannot listen on port*'
        $server.RequestCount | Should -Be $before
    }
}
