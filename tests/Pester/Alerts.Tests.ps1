BeforeDiscovery { . "$PSScriptRoot/Programs.ps1" }
BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    . "$PSScriptRoot/Programs.ps1"

    # A webhook that keeps each message as a line of a file.
    $port = Get-FreePort
    Set-Content hook.js @"
require('http').createServer(async (request, reply) => {
    const body = Buffer.concat(await request.toArray()).toString().trim()
    if (body) require('fs').appendFileSync(process.argv[2], body + '\n')
    reply.end()
}).listen($port, '127.0.0.1')
"@
    $hook = (Find-Program node) ? (Start-Program node "$TestDrive/hook.js", "$TestDrive/alerts.jsonl") : $null
    if ($hook) { Wait-Until { try { Invoke-WebRequest "http://127.0.0.1:$port/" -NoProxy } catch { $false } } }

    function Get-Alert { Get-Content alerts.jsonl -ErrorAction Ignore | ConvertFrom-Json }
    function Invoke-Night([hashtable] $Options = @{}, [string] $Plan = 'night.perf.psd1') {
        $gate = @{ History = $history; Webhook = "http://127.0.0.1:$port/"; NotifyOn = 'Failure'; Name = $history; BaseUri = $server.Uri }
        $Options.Keys | ForEach-Object { $gate[$_] = $Options[$_] }
        try { $null = Invoke-PerfGate $Plan @gate } catch { "$_" }
    }

    Set-Content night.perf.psd1 "@{ Users = 1; Iterations = 4; Thresholds = 'errors < 1%'; Scenarios = @(@{ Name = 'a'; Steps = @{ Path = '/slow' } }, @{ Name = 'b'; Steps = @{ Path = '/slow' } }) }"
}
AfterAll {
    if ($hook) { $hook.Kill() }
    Complete-TestFile
}

Describe 'A nightly gate' -Skip:(Test-Missing node) {
    BeforeEach {
        Remove-Item alerts.jsonl -ErrorAction Ignore
        $history = "history-$(Get-Random)"
    }

    It 'alerts when it cannot start for <Cause>, and says so when it has recovered' -ForEach @(
        @{ Cause = 'NOT_SET_ANYWHERE'; Options = @{ Header = @{ 'X-Key' = '{{env.NOT_SET_ANYWHERE}}' } } }
        @{ Cause = 'soon'; Options = @{ Duration = 'soon' } }
        @{ Cause = 'p95 <'; Options = @{ Rule = 'p95 <' } }
    ) {
        Invoke-Night $Options | Should -BeLike "*$Cause*"
        1, 2 | ForEach-Object { Invoke-Night } | Should -BeNullOrEmpty

        $failure, $recovery = Get-Alert
        $failure.verdict | Should -Be Fail
        $failure.summary | Should -BeLike "*$Cause*"
        $recovery.recovered | Should -BeTrue
        $recovery.summary | Should -BeLike 'It has recovered, after failing since *'
    }

    It 'sends nothing in a dry run' {
        Invoke-Night @{ Duration = 'soon'; WhatIf = $true } | Should -BeLike '*soon*'

        Get-Alert | Should -BeNullOrEmpty
    }

    It 'fails by -Strict in its alert and in every report' {
        Invoke-Night @{ Strict = $true; Report = 'strict.html', 'strict.xml', 'strict.md'; Note = 'New pool' } | Should -BeLike '*-Strict*'

        (Get-Alert).verdict | Should -Be Fail
        (Get-Alert).link | Should -BeLike 'file:*strict.html'
        'strict.html' | Should -FileContentMatch 'badge">Fail<.*-Strict'
        'strict.md' | Should -FileContentMatch 'New pool'
        ([xml] (Get-Content strict.xml)).testsuites.failures | Should -BeGreaterThan 0
        @(Get-PerfHistory $history -Good) | Should -HaveCount 1
    }

    It 'only warns of a file in its history that is no result, and fails on a result that is damaged' {
        Invoke-Night
        Set-Content "$history/package.json" '{ "name": "x" }'
        Set-Content "$history/notes.json" 'not even JSON'

        Invoke-Night | Should -BeNullOrEmpty
        Get-PerfHistory $history -WarningVariable warnings | Should -HaveCount 2
        $warnings | Should -HaveCount 2
        Clear-Content (Get-ChildItem "$history/2*.json")[0]
        Invoke-Night | Should -BeLike '*.json is empty*'
        (Get-Alert).summary | Should -BeLike '*.json is empty*'
    }

    It 'says briefly that the target did not answer, and since when' -ForEach @{}, @{ WaitFor = '/fast'; WaitTimeout = '300ms' } {
        $dead = $_ + @{ BaseUri = "http://127.0.0.1:$(Get-FreePort)" }
        Invoke-Night

        $null = 1, 2 | ForEach-Object { Invoke-Night $dead }

        $first, $second = Get-Alert
        $first.summary | Should -BeLike 'The target did not answer at *It last answered at *'
        $second.summary | Should -BeLike 'The target did not answer in 2 runs, since *'
        $second.target | Should -Be $dead.BaseUri
        $second.time | Should -BeOfType datetime
        $second.lines.Count | Should -BeLessThan 3
        "$($second.lines.text)" | Should -Not -Match 'Engine|/s'
    }

    It 'alerts when it is stopped by SIG<_>' -Skip:(-not $IsLinux) -ForEach 'TERM', 'INT' {
        $before = $server.RequestCount
        $run = Start-Script "Invoke-PerfGate $($server.Uri)/fast 'errors < 1%' -Rate 20 -Duration 2m -Webhook http://127.0.0.1:$port/ -NotifyOn Failure"
        Wait-Until { $server.RequestCount -gt $before + 3 }

        /bin/kill "-$_" $run.Process.Id
        $null = $run | Wait-Pwsh

        @(Get-Alert) | Should -HaveCount 1
        (Get-Alert).summary | Should -Match 'stopped by'
    }
}
