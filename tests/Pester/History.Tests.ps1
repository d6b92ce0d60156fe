BeforeAll { . "$PSScriptRoot/Setup.ps1" }
AfterAll { Complete-TestFile }

Describe 'A history' {
    BeforeAll {
        function New-Night([double] $Ms) { Measure-PerfCommand { $_.LatencyMs = $Ms } -Iterations 1 -Name job }

        1..12 | ForEach-Object { New-Night ($_ -gt 7 ? 130 + $_ % 2 : 100 + $_ % 2) | Add-PerfHistory 'h[1]' -Commit "c$_" -Branch ($_ -gt 7 ? 'pr' : 'main') }
    }

    It 'is filtered by name, branch, host and date' {
        (Get-PerfHistory 'h[1]' j* -Branch main -Last 2).Runs.Commit | Should -Be c6, c7
        Get-PerfHistory 'h[1]' -HostName ([Environment]::MachineName) -Since (Get-Date).AddDays(-1) | Should -HaveCount 12
        Get-PerfHistory 'h[1]' -Before 2001-01-01 | Should -BeNullOrEmpty
        Get-PerfHistory 'h[1]' | Out-String -Width 80 | Should -Match 'job +None +main +c1 '
    }

    It 'is a baseline, as a folder or as results' {
        (New-Night 130 | Compare-PerfBaseline 'h[1]' -Branch main).Summary | Should -Match 'over the 15% limit \(1 run against 7\)'
        (New-Night 130 | Compare-PerfBaseline (Get-PerfHistory 'h[1]' -Last 5)).Verdict | Should -Be Pass
    }

    It 'warns while it is empty, and is an error when it cannot be read' {
        (New-Night 1 | Compare-PerfBaseline none -Last 5).Verdict | Should -Be Warn

        New-Night 1 | Add-PerfHistory broken
        Set-Content (Get-ChildItem broken).FullName '{'
        { New-Night 1 | Compare-PerfBaseline broken } | Should -Throw '*damaged*'
    }

    It 'shows the commit at which a metric shifted' {
        $change = Get-PerfHistory 'h[1]' | Find-PerfChange

        $change.Index, $change.Commit, $change.Before, $change.After | Should -Be 7, c8, 101, 130
        $change | Out-String | Should -Match "Find-PerfRegression \S+ -Good 'c7' -Bad 'c8'"
        (Find-PerfChange 'h[1]').Index | Should -Be 7
        ('1', '1', $null, '1', '1', '2', '2', '2', '2', '2' | Find-PerfChange).Index | Should -Be 5
    }

    It 'is copied and pruned, but not under -WhatIf' {
        Get-PerfHistory 'h[1]' | Add-PerfHistory copy
        Remove-PerfHistory copy -Keep 1 -Branch pr -WhatIf
        Get-PerfHistory copy | Should -HaveCount 12

        Remove-PerfHistory copy -Keep 2
        (Get-PerfHistory copy).Runs.Commit | Should -Be c6, c7, c11, c12
    }

    It 'has a property for each column that it shows' {
        $entry = Get-PerfHistory 'h[1]' | Where-Object P95Ms -GT 120 | Where-Object Branch -EQ pr | Sort-Object Commit -Top 1

        $entry.Commit, $entry.P95Ms, $entry.ErrorPercent, $entry.Errors.Count | Should -Be c10, 130, 0, 0
    }

    Context 'piped to Remove-PerfHistory' {
        BeforeEach {
            $folder = "$(New-Guid)[1]"
            1..3 | ForEach-Object { New-Night 100 | Add-PerfHistory $folder -Commit "c$_" -Pin:($_ -lt 3) }
        }

        It 'loses <Case>' -ForEach @(
            @{ Case = 'only what was picked'; Pick = 'c[13]'; Options = @{}; Left = 'c2' }
            @{ Case = 'nothing when nothing was picked'; Pick = 'x'; Options = @{}; Left = 'c1 c2 c3' }
            @{ Case = 'nothing under -WhatIf'; Pick = '*'; Options = @{ WhatIf = $true }; Left = 'c1 c2 c3' }
            @{ Case = 'the pin with -Force'; Pick = 'c2'; Options = @{ Force = $true }; Left = 'c1 c3' }
        ) {
            Get-PerfHistory $folder | Where-Object Commit -Like $Pick | Remove-PerfHistory @Options

            "$((Get-PerfHistory $folder).Commit)" | Should -Be $Left
        }

        It 'keeps the pin in force, and says so' {
            Get-PerfHistory $folder | Remove-PerfHistory -WarningVariable said

            (Get-PerfHistory $folder).Commit | Should -Be c2
            $said | Should -BeLike '*stays, since it is the pin in force*'
        }

        It 'loses the copies of a result too, and no other history does' {
            Get-PerfHistory $folder | Add-PerfHistory "$folder/copy"
            Get-PerfHistory $folder | Add-PerfHistory "other$folder"

            Get-PerfHistory $folder -Last 1 | Remove-PerfHistory

            (Get-PerfHistory $folder).Commit | Should -Be c1, c2
            Get-PerfHistory "other$folder" | Should -HaveCount 3
        }

        It 'finds any result in the history that is named' {
            $result = New-Night 100
            $result | Add-PerfHistory $folder

            $result, (New-Night 100) | Remove-PerfHistory $folder -WarningVariable said

            (Get-PerfHistory $folder).Commit | Should -Be c1, c2, c3
            $said | Should -BeLike '*does not hold the result*'
        }

        It 'refuses what it would have to ignore' {
            { Get-PerfHistory $folder | Remove-PerfHistory -Keep 2 } | Should -Throw '*not both*'
            { Get-PerfHistory $folder | Remove-PerfHistory -Branch pr } | Should -Throw '*not both*'
            { Remove-PerfHistory $folder -Keep 0 -Force } | Should -Throw '*only with piped results*'
            { [pscustomobject] @{ Path = $folder } | Remove-PerfHistory } | Should -Throw 'Expected a PerfResult*'
            Get-PerfHistory $folder | Should -HaveCount 3
        }
    }

    It 'takes results from processes that write at once' {
        $children = 1..3 | ForEach-Object { Start-Script '1..5 | ForEach-Object { Measure-PerfCommand { } -Iterations 1 } | Add-PerfHistory shared' }

        ($children | ForEach-Object { $_ | Wait-Pwsh }).ExitCode | Should -Be 0, 0, 0
        Get-PerfHistory shared | Should -HaveCount 15
    }
}

Describe 'Get-PerfEnvironment' {
    It 'gives the score that timed work records, and a load test does not' {
        (Get-PerfEnvironment).Score | Should -BeGreaterThan 0
        (Measure-PerfCommand { } -Iterations 1).Runs.Score | Should -Be (Get-PerfEnvironment).Score
        (Invoke-PerfScenario "$server/fast" -Iterations 1).Runs.Score | Should -BeNullOrEmpty
    }
}
