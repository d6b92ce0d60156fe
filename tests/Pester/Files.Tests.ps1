BeforeAll { . "$PSScriptRoot/Setup.ps1" }
AfterAll { Complete-TestFile }

Describe 'Saving and opening' {
    BeforeAll {
        $good = Invoke-PerfScenario "$server/fast" -Iterations 5
        $other = Invoke-PerfScenario "$server/fast" -Iterations 5
    }

    It 'resolves <Case> against the PowerShell location' -ForEach @(
        @{ Case = 'a relative path'; Path = 'a.json'; Expected = 'work/a.json' }
        @{ Case = 'brackets'; Path = 'run[1].json'; Expected = 'work/run[1].json' }
        @{ Case = 'a PS drive'; Path = 'TestDrive:/on drive.json'; Expected = 'on drive.json' }
    ) {
        Push-Location (New-Item work -ItemType Directory -Force)
        try {
            $good | Export-PerfResult $Path
            (Import-PerfResult $Path).Total.Count | Should -Be 5
            (Get-Item -LiteralPath $Path | Import-PerfResult).Total.Count | Should -Be 5
        }
        finally {
            Pop-Location
        }
        [IO.File]::Exists((Join-Path $TestDrive $Expected)) | Should -BeTrue
    }

    It 'resolves ~' -Skip:$IsWindows {
        $null = Start-Script 'Import-PerfResult -Last | Export-PerfResult ~/tilde.json' @{ HOME = "$TestDrive" } | Wait-Pwsh

        'tilde.json' | Should -Exist
    }

    It 'refuses a path outside the file system' {
        { $good | Export-PerfResult env:RESULT } | Should -Throw '*not in the file system*'
    }

    It 'opens and merges what a wildcard matches, and fails when it matches nothing' {
        $good | Export-PerfResult runs/1.json
        $other | Export-PerfResult runs/2.json

        (Import-PerfResult runs/*.json | Merge-PerfResult -As Repeats).Runs | Should -HaveCount 2
        { Import-PerfResult runs/*.txt } | Should -Throw 'No file matches*'
    }

    It 'does not let a second result overwrite the first' {
        { $good, $other | Export-PerfResult two.json } | Should -Throw '*Merge-PerfResult*'
        'two.json' | Should -Not -Exist
    }

    It 'keeps <Case> from replacing the baseline, unless forced' -ForEach @(
        @{ Case = 'a failed run'; Source = { $other | Test-PerfTolerance 'count > 5' } }
        @{ Case = 'an unjudged run of errors'; Source = { Invoke-PerfScenario "$server/fail" -Iterations 2 } }
        @{ Case = 'an aborted run'; Source = { Invoke-PerfScenario "$server/fast" -WaitFor /fail -WaitTimeout 0.1 } }
    ) {
        $good | Save-PerfBaseline baseline.json
        $before = Get-Content baseline.json -Raw
        $bad = & $Source

        { $bad | Save-PerfBaseline baseline.json } | Should -Throw '*-Force*'
        Get-Content baseline.json -Raw | Should -BeExactly $before

        $bad | Save-PerfBaseline baseline.json -Force
        Get-Content baseline.json -Raw | Should -Not -Be $before
    }

    It 'leaves the baseline whole when the disk refuses the write' -Skip:(-not $IsLinux) {
        $good | Save-PerfBaseline full/baseline.json
        $before = Get-Content full/baseline.json -Raw
        $script = @'
$result = Import-PerfResult -Last
Add-Type -Name Libc -Namespace Test -MemberDefinition '
    [DllImport("libc")] public static extern int setrlimit(int resource, long[] limits);
    [DllImport("libc")] public static extern nint signal(int number, nint handler);'
$ignore, $fileSizeSignal, $fileSizeLimit = 1, 25, 1
$null = [Test.Libc]::signal($fileSizeSignal, $ignore), [Test.Libc]::setrlimit($fileSizeLimit, (100, 100))
try { $result | Save-PerfBaseline full/baseline.json -Force } catch { "$_" }
'@

        $run = Start-Script $script @{ DOTNET_EnableWriteXorExecute = '0' } | Wait-Pwsh

        $run.Output | Should -BeLike 'Cannot write*baseline.json*'
        Get-Content full/baseline.json -Raw | Should -BeExactly $before
        Get-ChildItem full -Force | Should -HaveCount 1
    }
}

Describe 'A result that <Name> saves' -ForEach @(
    @{ Name = 'Invoke-PerfScenario'; Save = { Invoke-PerfScenario "$server/fast" -Iterations 1 -OutFile @args } }
    @{ Name = 'Invoke-PerfGate'; Save = { Invoke-PerfGate "$server/fast" 'errors == 0' -Iterations 1 -OutFile @args } }
    @{ Name = 'Measure-PerfCommand'; Save = { Measure-PerfCommand { } -Iterations 1 -OutFile @args } }
    @{ Name = 'Export-PerfResult'; Save = { Measure-PerfCommand { } -Iterations 1 | Export-PerfResult @args } }
    @{ Name = 'Save-PerfBaseline'; Save = { Measure-PerfCommand { } -Iterations 1 | Save-PerfBaseline @args } }
) {
    It 'is JSON under any name, and warns of a name that says otherwise' {
        $WarningPreference = 'Continue'

        @(& $Save "$Name.csv" 3>&1) -like "$Name.csv gets the result as JSON*" | Should -HaveCount 1
        @(& $Save "$Name.JSON" 3>&1) -like '*as JSON*' | Should -BeNullOrEmpty
        (Import-PerfResult "$Name.csv").Total.Count | Should -Be 1
    }
}
