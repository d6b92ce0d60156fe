BeforeAll {
    . "$PSScriptRoot/Setup.ps1"

    # The stated load of a run that ends after one request, however long it was to last.
    $once = @{ Uri = "$server/fast"; Iterations = 1 }
    function Get-Load([Parameter(ValueFromPipeline)] $Result) { $Result.Runs[0].Load -replace ', 1 iteration' }
}
AfterAll { Complete-TestFile }

Describe 'An unquoted duration' {
    It 'means <Expected> in: <Code>' -ForEach @(
        @{ Expected = '1.4s'; Code = 'Invoke-PerfScenario @once -Users 1 -Duration 1.4s' }
        @{ Expected = '24h'; Code = 'Invoke-PerfScenario @once -Users 1 -Duration:1d' }
        @{ Expected = '10s'; Code = 'Invoke-PerfScenario @once -Users 1 -Duration 10s' }
        @{ Expected = '10s'; Code = 'Invoke-PerfScenario @once -Users 1 -Duration 10' }
        @{ Expected = '10s'; Code = 'Invoke-PerfScenario @once -Users 1 -Duration ([timespan] "0:0:10")' }
        @{ Expected = '1.5s'; Code = 'Invoke-PerfScenario @once -Users 1 -Duration ([decimal] 1.5)' }
        @{ Expected = '1.4s'; Code = 'Invoke-PerfScenario @once -Users 1 -Duration (1.4s)' }
        @{ Expected = '1.4s'; Code = '$d = 1s; $d = 1.4s; Invoke-PerfScenario @once -Users 1 -Duration $d; $d = 0.9s' }
        @{ Expected = '10s'; Code = '$p = @{ Duration = 10s; Timeout = 9.9s }; Invoke-PerfScenario @once -Users 1 @p' }
        @{ Expected = '1.4s'; Code = '$p = @{ Users = 1 }; $p.Duration = 1.4s; Invoke-PerfScenario @once @p' }
        @{
            Expected = '1.4s'
            Code = '$c = @{ Duration = 1s; B = 1.4s }; Invoke-PerfScenario @once -Users 1 -Duration $c.B'
        }
        @{ Expected = '1.5s'; Code = 'Invoke-PerfScenario @once -Stage @{ Users = 1; Duration = 1.5s }' }
        @{
            Expected = '1.5s, then 1 user for 2s'
            Code = 'Invoke-PerfScenario @once -Stages @{ Users = 1; Duration = 1.5s },
                @{ Users = 1; Duration = 2s }'
        }
        @{
            Expected = '1.5s'
            Code = 'function s { @{ Users = 1; Duration = 1.5s } }; Invoke-PerfScenario @once -Stage (s)'
        }
        @{ Expected = '1.4s'; Code = 'function w($T) { Invoke-PerfScenario @once -Users 1 -Duration $T }; w 1.4s' }
        @{ Expected = '1.4s'; Code = 'function w($T = 1.4s) { Invoke-PerfScenario @once -Users 1 -Duration $T }; w' }
        @{
            Expected = '1.4s'
            Code = 'function w([double] $T) { Invoke-PerfScenario @once -Users 1 -Duration $T }; w 1.4s'
        }
        @{
            Expected = '10s'
            Code = 'function w([timespan] $T) { Invoke-PerfScenario @once -Users 1 -Duration $T }; w 10s'
        }
        @{
            Expected = '1.4s'
            Code = 'function w([string] $T) { Invoke-PerfScenario @once -Users 1 -Duration $T }
                $d = 1.4s; w $d'
        }
        @{
            Expected = '1.5s'
            Code = 'function w($Stage) { Invoke-PerfScenario @once @PSBoundParameters }
                w @{ Users = 1; Duration = 1.5s }'
        }
        @{
            Expected = '1.5s'
            Code = 'function w { Invoke-PerfScenario @once @args }; w -Stage @{ Users = 1; Duration = 1.5s }'
        }
        @{ Expected = '1.4s'; Code = 'foreach ($d in @(1.4s)) { Invoke-PerfScenario @once -Users 1 -Duration $d }' }
        @{ Expected = '1.4s'; Code = '1.4s | ForEach-Object { Invoke-PerfScenario @once -Users 1 -Duration $_ }' }
        @{
            Expected = '1.4s'
            Code = '$d = 1.4s; New-PerfScenario s (New-PerfStep a $once.Uri) |
                Invoke-PerfScenario -Users 1 -Iterations 1 -Duration $d'
        }
        @{
            Expected = '1.4s'
            Code = '$s = & { $d = 1.4s
                New-PerfScenario s (New-PerfStep a $once.Uri) -Users 1 -Iterations 1 -Duration $d }
                $s | Invoke-PerfScenario'
        }
    ) {
        & ([scriptblock]::Create($Code)) | Get-Load | Should -Be "1 user for $Expected"
    }

    It 'takes microseconds' {
        Invoke-PerfScenario @once -Users 1 -Pacing 500us | Get-Load | Should -BeLike '*paced at 0.5ms'
    }

    It 'is found among the earlier lines at the prompt' {
        $child = Start-Script @"
`$line = '`$d = ' + '1.4s'
Invoke-Expression `$line
`$times = @{ StartExecutionTime = Get-Date; EndExecutionTime = Get-Date }
Add-History ([pscustomobject] (@{ CommandLine = `$line; ExecutionStatus = 'Completed' } + `$times))
Invoke-PerfScenario $server -Users 1 -Duration `$d -WhatIf
"@
        ($child | Wait-Pwsh).Output | Should -BeLike '*1 user for 1.4s*'
    }

    It 'is refused where its text is lost: <_>' -ForEach @(
        '$p = Import-PowerShellDataFile lost.psd1; Invoke-PerfScenario @once @p -Timeout 1s'
        '$d = if ($once) { 1.4s } else { 1s }; Invoke-PerfScenario @once -Duration $d'
        '$p = @{ ThinkTime = 0.5s..1.5s }; New-PerfScenario s (New-PerfStep a $once.Uri @p) | Invoke-PerfScenario'
    ) {
        Set-Content lost.psd1 '@{ Duration = 1.4s }'

        $code = [scriptblock]::Create($_)
        { & $code } | Should -Throw '*in quotes*'
    }

    It 'gives a plan file the fingerprint of the same plan in quotes' {
        $plan = "@{ Users = 1; Duration = 1d; Iterations = 1; Pacing = 500us
            Scenarios = @{ Steps = @{ Path = '$server/fast'; ThinkTime = 0.5s } } }"
        Set-Content bare.psd1 $plan
        Set-Content quoted.psd1 ($plan -replace '1d|500us|0\.5s', "'`$0'")

        $prints = 'bare', 'quoted' | ForEach-Object {
            $null = Invoke-PerfScenario "$_.psd1" -OutFile "$_.json"
            (Get-Content "$_.json" | ConvertFrom-Json).runs[0].workload.fingerprint
        }

        $prints[0] | Should -Be $prints[1]
    }

    It 'is a floor, as a parameter and in a tolerance file' {
        $before = Measure-PerfCommand { $_.LatencyMs = 1000 } -Iterations 30
        $after = Measure-PerfCommand { $_.LatencyMs = 1300 } -Iterations 30
        Set-Content top.psd1 '@{ Floor = 0.4s }'
        Set-Content own.psd1 '@{ Series = @{ Metrics = @{ p50 = @{ Floor = 0.4s } } } }'

        ($after | Compare-PerfBaseline $before -Floor 500us).Verdict | Should -Be Fail
        ($after | Compare-PerfBaseline $before -Floor 0.4s).Verdict | Should -Not -Be Fail
        ($after | Compare-PerfBaseline $before -Tolerance top.psd1).Verdict | Should -Not -Be Fail
        ($after | Compare-PerfBaseline $before -Tolerance own.psd1).Verdict | Should -Not -Be Fail
    }

    It 'stays a number where no duration is expected' {
        Invoke-PerfScenario @once -Rate 50d -Duration 1 | Get-Load | Should -Be '50/s for 1s'
    }
}
