BeforeAll { . "$PSScriptRoot/Setup.ps1" }
AfterAll { Complete-TestFile }

Describe 'The package' {
    BeforeAll {
        $modules = New-Item modules -ItemType Directory
        $feed = New-Item feed -ItemType Directory
        Copy-Item "$root/output/PerfOps.*.nupkg" $feed

        # The repository is registered in a home of its own, where the platform allows that.
        $environment = @{ XDG_DATA_HOME = "$TestDrive/xdg"; PSModulePath = "$modules"; PERF_TEST_URL = $server.Uri }
        $repository = "PerfOpsTest$PID"
        $install = Start-Script -NoImport -Environment $environment @"
Register-PSResourceRepository $repository -Uri '$feed' -Trusted
try { Save-PSResource PerfOps -Repository $repository -Path '$modules' } finally { Unregister-PSResourceRepository $repository }
"@ | Wait-Pwsh
        $install.Errors | Should -BeNullOrEmpty
        $installed = (Get-ChildItem "$modules/PerfOps").FullName
    }

    It 'runs the whole pipeline outside the checkout' {
        Copy-Item "$installed/docs/examples/api.perf.psd1" .

        $run = Start-Script -NoImport -Environment $environment @'
$ErrorActionPreference = 'Stop'
Invoke-PerfScenario ./api.perf.psd1 -Profile Load -Duration 2s -WarmUp 0 | Save-PerfBaseline ./baseline.json -Force
$result = Invoke-PerfScenario ./api.perf.psd1 -Profile Load -Duration 2s -WarmUp 0 |
    Test-PerfTolerance 'p95 < 1ms', 'errors < 1%' |
    Compare-PerfBaseline ./baseline.json |
    Export-PerfReport ./report.html -PassThru
(Get-Module PerfOps).ModuleBase
(Get-Help Assert-PerfResult).Synopsis
$result | Assert-PerfResult
'@ | Wait-Pwsh

        $run.Output | Should -BeLike "*$installed*Ends the script*"
        $run.ExitCode | Should -Be 1
        $run.Errors | Should -Match 'failed the performance gate'
        'report.html' | Should -FileContentMatch 'Against the baseline'
    }

    It "is under 40 MB, and carries Kafka's library for four platforms" {
        (Get-ChildItem feed).Length | Should -BeLessThan 40MB
        (Get-ChildItem "$installed/module/bin/native/*/librdkafka.*").Directory.Name | Should -Be linux-arm64, linux-x64, osx-arm64, win-x64
    }

    It 'speaks to Kafka' {
        . "$PSScriptRoot/Brokers.ps1"
        $kafka = Start-Broker kafka
        try {
            $run = Start-Script -NoImport -Environment $environment "(Invoke-PerfQueue $($kafka.Uri) -Count 20 -WarningAction Ignore).Messages.Consumed" | Wait-Pwsh
        }
        finally {
            Stop-Broker $kafka
        }

        $run.Output.Split("`n")[-1] | Should -Be 20
    }

    It 'has a notice for every library that it carries' {
        $libraries = (Get-ChildItem "$installed/module/bin" -Filter *.dll).Name -notlike 'PerfOps.*'

        $libraries | Should -Not -BeNullOrEmpty
        $libraries | ForEach-Object { "$installed/THIRD-PARTY-NOTICES.txt" | Should -FileContentMatch ([regex]::Escape($_)) }
    }
}
