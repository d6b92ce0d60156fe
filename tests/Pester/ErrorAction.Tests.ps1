BeforeDiscovery { . "$PSScriptRoot/Brokers.ps1" }
BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    . "$PSScriptRoot/Brokers.ps1"
    $result = Measure-PerfCommand { $_.LatencyMs = 5 } -Iterations 3
    $passed = $result | Test-PerfTolerance 'p50 < 1s'
    $result | Export-PerfResult good.json
    Set-Content bad.json '{'
    Set-Content good.yaml "{ Users: 1, Iterations: 1, Thresholds: errors == 0, Scenarios: { Steps: { Path: '$server/fast' } } }"
    Set-Content access.log '127.0.0.1 - - [01/Jan/2026:10:00:00 +0000] "GET /fast HTTP/1.1" 200 2'
}
AfterAll { Complete-TestFile }

Describe 'A bad input among <Case>' -ForEach @(
    @{ Case = 'paths'; Left = 2; Call = { Import-PerfResult good.json, none.json, good.json @args } }
    @{ Case = 'patterns'; Left = 2; Call = { Import-PerfResult good.json, none*.json, good.json @args } }
    @{ Case = 'drives'; Left = 1; Call = { Import-PerfResult -LiteralPath nodrive:/a.json, good.json @args } }
    @{ Case = "a pattern's files"; Left = 1; Call = { Import-PerfResult '[bg]*d.json' @args } }
    @{ Case = 'piped files'; Left = 1; Call = { Get-Item bad.json, good.json | Import-PerfResult @args } }
    @{ Case = 'logs'; Left = 1; Call = { Import-PerfResult none.log, access.log @args } }
    @{ Case = 'logs to replay'; Left = 1; Call = { Invoke-PerfScenario -Replay none.log, access.log -BaseUri "$server" @args } }
    @{ Case = 'plans'; Left = 2; Call = { 'good.yaml', 'none.yaml', 'good.yaml' | Invoke-PerfScenario @args } }
    @{ Case = 'plans to debug'; Left = 1; Call = { 'bad.json', 'good.yaml' | Debug-PerfScenario @args } }
    @{ Case = 'results'; Left = 2; Call = { Test-PerfTolerance 'p50 < 1s' -InputObject $result, 'text', $result @args } }
    @{ Case = 'results that cannot be judged'; Left = 1; Call = { $result, $passed | Test-PerfTolerance @args } }
    @{ Case = 'results for a history'; Left = 1; Call = { 7, $result | Add-PerfHistory history -PassThru @args } }
    @{ Case = 'numbers'; Left = 1; Call = { @(1) * 6 + 'x' + @(9) * 6 | Find-PerfChange @args | Where-Object Index -EQ 7 } }
    @{ Case = 'report names'; Left = 1; Call = { $result | Export-PerfReport a.odd, a.md @args; Get-Item a.md; Remove-Item a.md } }
    @{ Case = 'report files'; Left = 2; Call = { $result | Export-PerfReport good.json/b.md, b.md -PassThru @args; Get-Item b.md } }
) {
    It 'ends the script by default, and with Stop' {
        $ErrorActionPreference = 'Continue'

        { & $Call } | Should -Throw -ErrorId PerfOps.InvalidInput*
        { & $Call -ErrorAction Stop } | Should -Throw -ErrorId PerfOps.InvalidInput*
    }

    It 'costs no other with an -ErrorAction' {
        $errors, $output = & $Call -ErrorAction Continue 2>&1 | Group-Object { $_ -isnot [Management.Automation.ErrorRecord] }

        $errors.Count, $output.Count | Should -Be 1, $Left
        $errors.Group.FullyQualifiedErrorId | Should -BeLike 'PerfOps.InvalidInput,*'
        & $Call -ErrorAction SilentlyContinue 2>&1 | Should -HaveCount $Left
        & $Call -ErrorAction Ignore 2>&1 | Should -HaveCount $Left
    }
}

Describe 'An -ErrorAction' {
    It 'gives each bad path as the target of its error' {
        $null = Import-PerfResult none*.json, good.json, bad.json -ErrorAction SilentlyContinue -ErrorVariable errors

        $errors.TargetObject | Split-Path -Leaf | Should -Be none*.json, bad.json
    }

    It 'lets no script exit with 0 when <Case>' -ForEach @(
        @{ Code = 2; Case = 'a gate cannot read a plan'; Script = "'good.yaml', 'none.yaml' | Invoke-PerfGate -ErrorAction Continue" }
        @{ Code = 1; Case = 'a gate gets what is no result'; Script = "(Invoke-PerfScenario good.yaml), 7 | Assert-PerfResult -ErrorAction Ignore" }
        @{ Code = 1; Case = 'no result is left'; Script = 'Import-PerfResult none.json -ErrorAction Ignore | Assert-PerfResult' }
        @{
            Code = 1; Case = 'a result was left unjudged'
            Script = '(Invoke-PerfScenario good.yaml), (Import-PerfResult good.json) | Test-PerfTolerance -ErrorAction Ignore | Assert-PerfResult'
        }
    ) {
        $run = Start-Script "$Script | Out-Null; 'went on'" | Wait-Pwsh

        $run.ExitCode | Should -Be $Code
        $run.Output | Should -Not -Match 'went on'
    }

    It 'lets a gate judge the files that could be read' {
        Import-PerfResult bad.json, good.json -ErrorAction Ignore | Test-PerfTolerance 'p50 < 1s' | Assert-PerfResult -PassThru |
            Should -HaveCount 1
    }

    It 'lists the queues that exist, and loses no message that could not be sent on' -Skip:$skipRabbit {
        $rabbit = Start-Broker rabbitmq
        try {
            Send-PerfMessage $rabbit.Uri inbox hi -Create

            { Receive-PerfMessage $rabbit.Uri inbox -Force | Send-PerfMessage $rabbit.Uri none -ErrorAction Ignore } | Should -Throw

            Wait-Until { (Get-PerfQueue $rabbit.Uri inbox).Depth -eq 1 }
            (Get-PerfQueue $rabbit.Uri none, inbox -ErrorAction Ignore).Name | Should -Be inbox
        }
        finally {
            Stop-Broker $rabbit
        }
    }
}
