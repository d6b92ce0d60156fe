BeforeAll { . "$PSScriptRoot/Setup.ps1" }
AfterAll { Complete-TestFile }

Describe 'The module' {
    BeforeAll { $result = Import-PerfResult "$fixtures/result-v1.json" }

    It 'requires PowerShell 7.6' {
        (Get-Module PerfOps).PowerShellVersion | Should -Be '7.6'
    }

    It 'keeps its cmdlets and types through -Force, removal and parallel runspaces' {
        $run = Start-Script @"
`$before = Import-PerfResult '$fixtures/result-v1.json'
1..2 | ForEach-Object { Import-Module '$manifest' -Force; (Get-Command -Module PerfOps).Count }
Remove-Module PerfOps; Import-Module '$manifest'; (Get-Command -Module PerfOps).Count
(`$before | Test-PerfTolerance 'count > 0') -is [PerfOps.Results.PerfResult]
1..2 | ForEach-Object -Parallel { Import-Module '$manifest'; (`$using:before | Test-PerfTolerance 'count > 0').Total.Count }
"@ | Wait-Pwsh

        $count = (Import-PowerShellDataFile $manifest).CmdletsToExport.Count
        $run.Errors | Should -BeNullOrEmpty
        -split $run.Output | Should -Be $count, $count, $count, True, 36, 36
    }

    It 'lives beside another version of YamlDotNet that was loaded <_> it' -ForEach 'before', 'after' {
        # A stand-in for another module's copy: the same assembly name, a higher version, none of the types.
        $folder = New-Item "other-$_" -ItemType Directory
        $name = [Reflection.AssemblyName]::new('YamlDotNet, Version=99.0.0.0')
        $assembly = [Reflection.Emit.PersistedAssemblyBuilder]::new($name, [object].Assembly, $null)
        $null = $assembly.DefineDynamicModule('YamlDotNet').DefineType('Stranger', 'Public').CreateType()
        $assembly.Save("$folder/YamlDotNet.dll")
        Set-Content plan.yaml 'Scenarios: { Steps: { Path: /fast } }'
        $theirs = "Import-Module '$folder/YamlDotNet.dll'"
        $ours = "Import-Module '$manifest'; (Invoke-PerfScenario plan.yaml -BaseUri $server -Iterations 2).Total.Ok"

        $order = $_ -eq 'before' ? "$theirs; $ours" : "$ours; $theirs"
        $run = Start-Script "$order; [Stranger].Assembly.GetName().Version.Major" -NoImport | Wait-Pwsh

        -split $run.Output | Should -Be 2, 99
    }

    It 'carries no copy of a part of the runtime, whose types would clash with the real ones' {
        $runtime = Split-Path ([object].Assembly.Location)

        Get-ChildItem "$root/module/bin" -Filter *.dll | Where-Object { Test-Path (Join-Path $runtime $_.Name) } | Should -BeNullOrEmpty
    }

    It 'loads no library before it is needed' {
        $run = Start-Script '[AppDomain]::CurrentDomain.GetAssemblies().GetName().Name' | Wait-Pwsh

        $run.Output | Should -Match 'PerfOps.Core'
        $run.Output | Should -Not -Match 'YamlDotNet|MathNet|HdrHistogram|AspNetCore|OpenXml|OpenTelemetry'
    }

    It 'takes results back whole from <Way>' -ForEach @(
        @{ Way = 'Clixml'; Travel = { $result | Export-Clixml r.xml; Import-Clixml r.xml } }
        @{ Way = 'a job'; Travel = {
                $pwsh = [Environment]::ProcessPath, (Join-Path $PSHOME 'pwsh.dll')
                $instance = [Management.Automation.Runspaces.PowerShellProcessInstance]::new()
                if ([IO.Path]::GetFileNameWithoutExtension($pwsh[0]) -eq 'dotnet') {
                    $instance.Process.StartInfo.FileName = $pwsh[0]
                    $instance.Process.StartInfo.ArgumentList.Insert(0, $pwsh[1])
                }
                $types = [Management.Automation.Runspaces.TypeTable]::LoadDefaultTypeFiles()
                $runspace = [runspacefactory]::CreateOutOfProcessRunspace($types, $instance)
                try {
                    $runspace.Open()
                    [powershell]::Create($runspace).AddScript("Import-Module '$manifest'; Import-PerfResult '$fixtures/result-v1.json'").Invoke()
                }
                finally {
                    $runspace.Dispose()
                    $instance.Dispose()
                }
            }
        }
    ) {
        $back = & $Travel

        $back.Series[1].P95Ms | Should -Be $result.Series[1].P95Ms
        ($back | Test-PerfTolerance 'p42 < 1h').Checks[-1].Actual | Should -Be ($result | Test-PerfTolerance 'p42 < 1h').Checks[-1].Actual
    }

    It 'converts to JSON without looping or exploding' {
        $json = $result | ConvertTo-Json -Depth 100

        $json | Should -BeExactly ($result | ConvertTo-Json -WarningAction Stop)
        $json.Length | Should -BeLessThan 30000
        ($json | ConvertFrom-Json).Total.Count | Should -Be 36
    }

    It 'cannot be changed by a script' {
        { $result.Checks[0].Verdict = 'Pass' } | Should -Throw
        { $result.Checks.Clear() } | Should -Throw
    }

    It 'has flat <_> rows that fit 80 columns and suit Export-Excel' -ForEach @(
        'Series', 'Checks', 'Comparisons', 'Findings', 'Errors', 'StatusCodes', 'Metrics', 'Timeline', 'Runs', 'Answers', 'Trials', 'Resources'
    ) {
        if ($_ -in 'Answers', 'Trials', 'Resources') {
            $result = Find-PerfCapacity "$server/fast" 'max < 1m' -Start 2 -Ceiling 2 -By Users -Pacing 1 -StepDuration 1.5 -Watch $PID
        }
        $type = $result.$_[0].GetType()
        $type.Name | Should -Not -Match 'string|timespan|datetime|bool|byte|char|decimal|double|float|int|long|short|uri'
        # A trial's Resources are a table, which reads as its contents in a cell.
        $type.GetProperties().Where({ $_.Name -ne 'Resources' }).PropertyType.Where({ -not $_.IsValueType -and $_ -ne [string] }) | Should -BeNullOrEmpty
        $result.$_ | Out-String -Width 80 | Should -Match '(?m)^ *-+ +-+'
        ($result.$_ | Out-String -Width 200 -Stream).TrimEnd().Where({ $_.Length -ge 80 }) | Should -BeNullOrEmpty
    }

    It 'shows a result as its verdict and tables, with no colour under NO_COLOR' {
        $run = Start-Script "Import-PerfResult '$fixtures/result-v1.json'" | Wait-Pwsh

        $run.Output | Should -Match '(?s)^FAIL  api.*total +36 '
        $run.Output | Should -Not -Match "`e"
    }

    It 'completes <Line>' -ForEach @(
        @{ Line = 'Invoke-PerfScenario -Profile s'; Expected = 'Smoke', 'Stress', 'Spike', 'Soak' }
        @{ Line = 'Compare-PerfBaseline b.json -Metric p99'; Expected = 'p99', 'p99.9' }
        @{ Line = "Test-PerfTolerance 'login: rp"; Expected = "'login: rps > '" }
    ) {
        (TabExpansion2 $Line $Line.Length).CompletionMatches.CompletionText | Should -Be $Expected
    }
}
