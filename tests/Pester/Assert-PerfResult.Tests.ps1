BeforeAll { . "$PSScriptRoot/Setup.ps1" }
AfterAll { Complete-TestFile }

Describe 'Assert-PerfResult' {
    BeforeAll {
        $load = "Import-PerfResult '$fixtures/stated-baseline.json'"
        $stated = Invoke-Expression $load
    }

    It 'stops on <Id>' -ForEach @(
        @{ Id = 'GateFailed'; Source = { $stated | Test-PerfTolerance 'p95 < 1ms' } }
        @{ Id = 'GateFailed'; Source = { ($stated | Test-PerfTolerance 'p95 < 1s'), ($stated | Test-PerfTolerance 'p95 < 1ms') } }
        @{ Id = 'NotJudged'; Source = { $stated } }
        @{ Id = 'NoResult'; Source = { } }
        @{ Id = 'NoResult'; Source = { $null } }
        @{ Id = 'InvalidInput'; Source = { 'run.json' } }
        @{ Id = 'Aborted'; Source = { Invoke-PerfScenario /fast -BaseUri $server -WaitFor /fail -WaitTimeout 0.1 } }
    ) {
        { & $Source | Assert-PerfResult } | Should -Throw -ErrorId "PerfOps.$Id"
    }

    It 'lets a warning through unless it is strict' {
        $warned = $stated | Compare-PerfBaseline absent.json

        ($warned | Assert-PerfResult -PassThru).Verdict | Should -Be Warn
        { $warned | Assert-PerfResult -Strict } | Should -Throw '*no baseline yet*'
    }

    It 'does not mistake an empty pipeline for an earlier dry run' {
        Start-Script "Invoke-PerfScenario $server -WhatIf; @() | Assert-PerfResult" | Wait-Pwsh | ForEach-Object ExitCode | Should -Be 1
    }

    It 'exits with <Code> for <Rule> under <Mode> with the preference <Preference>' -ForEach @(
        @{ Mode = '-File'; Preference = 'Continue'; Rule = 'p95 < 1s'; Code = 0 }
        @{ Mode = '-File'; Preference = 'Continue'; Rule = 'p95 < 1ms'; Code = 1 }
        @{ Mode = '-File'; Preference = 'Continue'; Rule = 'nonsense'; Code = 1 }
        @{ Mode = '-File'; Preference = 'Stop'; Rule = 'p95 < 1ms'; Code = 1 }
        @{ Mode = '-Command'; Preference = 'Continue'; Rule = 'p95 < 1ms'; Code = 1 }
        @{ Mode = '-Command'; Preference = 'Stop'; Rule = 'p95 < 1ms'; Code = 1 }
    ) {
        $script = "`$ErrorActionPreference = '$Preference'; $load | Test-PerfTolerance '$Rule' | Assert-PerfResult; 'went on'"

        $run = ($Mode -eq '-File' ? (Start-Script $script) : (Start-Pwsh $Mode, "Import-Module '$manifest'; $script")) | Wait-Pwsh

        $run.ExitCode | Should -Be $Code
        $run.Output | Should -Be ($Code ? '' : 'went on')
    }

    It 'exits non-zero when bad input keeps the pipeline from starting: <_>' -ForEach 'absent.psd1', 'http://127.0.0.1:1 -Duration 10x' {
        (Start-Script "Invoke-PerfScenario $_ | Assert-PerfResult; 'went on'" | Wait-Pwsh).ExitCode | Should -Be 1
    }
}
