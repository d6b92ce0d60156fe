BeforeAll { . "$PSScriptRoot/Setup.ps1" }
AfterAll { Complete-TestFile }

Describe 'A timed command' -Skip:$IsWindows {
    BeforeAll {
        $null = New-Item -ItemType Directory old, new
        Set-Content old/run.sh "#!/bin/sh`nexit 0"
        Set-Content old/only-old.sh "#!/bin/sh`nexit 0"
        Set-Content new/run.sh "#!/bin/sh`nexit 4"
        Set-Content words.sh "#!/bin/sh`nprintf '[%s]' `"`$@`" > words.txt"
        chmod +x old/run.sh old/only-old.sh new/run.sh words.sh
    }

    It 'looks for <Program> from the PowerShell location, not where the process started' -ForEach @(
        @{ Program = './run.sh'; Cause = 'Exit code 4' }
        @{ Program = '../new/run.sh'; Cause = 'Exit code 4' }
        @{ Program = 'run.sh'; Cause = 'Exit code 4' }
        @{ Program = 'only-old.sh'; Cause = 'Cannot start' }
    ) {
        $started = [Environment]::CurrentDirectory
        [Environment]::CurrentDirectory = Join-Path $TestDrive old
        Push-Location new
        try {
            (Measure-PerfCommand -Command $Program, a -Iterations 1).Errors.Cause | Should -Be $Cause
        }
        finally {
            Pop-Location
            [Environment]::CurrentDirectory = $started
        }
    }

    It 'gets its arguments as they were typed: <_>' -ForEach @(
        'Measure-PerfCommand -Command ./words.sh, "", 0.5s, 007, 0 -Iterations 1'
        'Measure-PerfCommand -Variant @{ a = "./words.sh", "", 0.5s, 007, 0 } -Iterations 1'
        'Invoke-PerfComparison -Baseline true, a -Candidate ./words.sh, "", 0.5s, 007, 0 -MaxDuration 200ms'
        '$PSNativeCommandArgumentPassing = "Legacy"
            try { Invoke-PerfGate -Command ./words.sh, "", 0.5s, 007, 0 -ResultPath none -Rule "p95 < 1s" } catch { }'
    ) {
        Remove-Item words.txt -ErrorAction Ignore

        $null = & ([scriptblock]::Create($_))

        Get-Content words.txt | Should -Be '[][0.5s][007][0]'
    }

    It 'keeps its exit code when both streams are redirected' {
        (Measure-PerfCommand -Command '(exit 3) &> /dev/null' -Iterations 1).Errors.Cause | Should -Be 'Exit code 3'
        { Invoke-PerfGate -Command '(exit 3) &> /dev/null' -ResultPath none -Rule 'p95 < 1s' } |
            Should -Throw '*exit code 3*'
    }

    It 'is refused before it runs when it would go to the background: <_>' -ForEach @(
        'Measure-PerfCommand -Command "touch ran &" -Iterations 1'
        'Measure-PerfCommand -Command sh, -c, "touch ran &> /dev/null" -Iterations 1'
        'Invoke-PerfComparison -Baseline "touch ran" -Candidate "touch ran & true"'
        'Invoke-PerfGate -Command "touch ran &" -ResultPath none -Rule "p95 < 1s"'
    ) {
        [scriptblock]::Create($_) | Should -Throw "*'&*" -ErrorId PerfOps.InvalidInput
        'ran' | Should -Not -Exist
    }

    It 'is refused when it is empty' {
        { Measure-PerfCommand -Command '' } | Should -Throw '*the command is empty*'
    }
}
