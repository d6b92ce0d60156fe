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

    It "is under 55 MB, and carries Kafka's library for four platforms" {
        (Get-ChildItem feed).Length | Should -BeLessThan 55MB
        (Get-ChildItem "$installed/module/bin/native/*/librdkafka.*").Directory.Name | Should -Be linux-arm64, linux-x64, osx-arm64, win-x64
    }

    It 'has images of the engines for <Platform>' -ForEach @(
        @{ Platform = 'linux-x64'; Machine = 0x8664 -bxor 0x7B79 }
        @{ Platform = 'linux-arm64'; Machine = 0xAA64 -bxor 0x7B79 }
        @{ Platform = 'win-x64'; Machine = 0x8664 }
    ) {
        $images = Get-ChildItem "$installed/module/bin/ready/$Platform"

        $images.Name | Should -Contain PerfOps.Core.dll
        foreach ($image in $images) {
            $headers = [Reflection.PortableExecutable.PEHeaders]::new([IO.MemoryStream]::new([IO.File]::ReadAllBytes($image)))
            [int] $headers.CoffHeader.Machine | Should -Be $Machine
            $headers.CorHeader.ManagedNativeHeaderDirectory.Size | Should -BeGreaterThan 0
        }
    }

    It 'loads the engine from <Folder> when its image is <Case>' -Skip:(-not $IsLinux -or [Runtime.InteropServices.RuntimeInformation]::ProcessArchitecture -ne 'X64') -ForEach @(
        @{ Case = 'right'; Folder = 'linux-x64'; Spoil = {} }
        @{ Case = 'missing'; Folder = 'bin'; Spoil = { Remove-Item $image } }
        @{ Case = 'for another processor'; Folder = 'bin'; Spoil = { Copy-Item ($image -replace 'linux-x64', 'linux-arm64') $image } }
        @{ Case = 'for another system'; Folder = 'bin'; Spoil = { Copy-Item ($image -replace 'linux-x64', 'win-x64') $image } }
        @{ Case = 'cut short'; Folder = 'bin'; Spoil = { [IO.File]::WriteAllBytes($image, $whole[0..9999]) } }
    ) {
        $image = "$installed/module/bin/ready/linux-x64/PerfOps.Core.dll"
        $whole = [IO.File]::ReadAllBytes($image)
        try {
            & $Spoil
            $run = Start-Script -NoImport -Environment $environment @'
$result = Invoke-PerfScenario $env:PERF_TEST_URL/fast -Iterations 3
"$($result.Total.Ok) $((Get-Item $result.GetType().Assembly.Location).Directory.Name)"
'@ | Wait-Pwsh
        }
        finally {
            [IO.File]::WriteAllBytes($image, $whole)
        }

        $run.Output.Split("`n")[-1] | Should -Be "3 $Folder"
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
