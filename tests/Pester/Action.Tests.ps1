BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    . "$PSScriptRoot/Programs.ps1"

    # Runs the step as a runner would: each input reaches it through the env block of action.yml.
    function Invoke-Action([hashtable] $Inputs, [string] $Source = $root) {
        $job = (New-Item (New-Guid) -ItemType Directory).FullName
        $environment = @{
            GITHUB_ACTIONS = 'true'; GITHUB_OUTPUT = "$job/outputs"; GITHUB_STEP_SUMMARY = "$job/summary"
            GITHUB_EVENT_PATH = ''; GITHUB_REF = ''; PERFOPS_INPUT_FOLDER = "$TestDrive"; PERFOPS_INPUT_OUTPUT = "$job/artifact"
        }
        foreach ($line in Select-String '^\s+(\w+): \$\{\{ inputs\.([\w-]+) \}\}$' "$Source/action.yml") {
            $environment[$line.Matches[0].Groups[1].Value] = "$($Inputs[$line.Matches[0].Groups[2].Value])"
        }
        $script = (Select-String ' -File (\S+)$' "$Source/action.yml").Matches[0].Groups[1].Value
        Start-Pwsh '-File', "$Source/$script" -Environment $environment | Wait-Pwsh | Add-Member Job $job -PassThru
    }

    Set-Content api.perf.psd1 "@{ Users = 1; Iterations = 20; Scenarios = @{ Steps = @{ Path = '/fast' } } }"
}
AfterAll { Complete-TestFile }

BeforeDiscovery { . "$PSScriptRoot/Programs.ps1" }

Describe 'The action' {
    It 'records a baseline into its artifact, with the reports, the summary and the outputs' {
        $run = Invoke-Action @{ plan = 'api.perf.psd1'; url = $server.Uri; baseline = 'base.json'; mode = 'Dump'; rules = 'errors < 1%' }

        $run.ExitCode | Should -Be 0 -Because $run.Errors
        (Get-ChildItem "$($run.Job)/artifact" -Recurse -File).Name | Sort-Object | Should -Be base.json, junit.xml, report.html, result.json
        "$($run.Job)/outputs" | Should -FileContentMatch '^verdict=Pass$'
        foreach ($name in (Get-Content "$($run.Job)/outputs") -replace '=.*') {
            "$root/action.yml" | Should -FileContentMatch "steps.gate.outputs.$name "
        }
        "$($run.Job)/summary" | Should -FileContentMatch 'api'
    }

    It 'fails on any of its rules, and takes an undefined Azure variable for empty' {
        $run = Invoke-Action @{ plan = 'api.perf.psd1'; url = $server.Uri; rules = "errors < 1%`r`ncount > 99`n"; slack = '$(SlackWebhook)' }

        $run.ExitCode | Should -Be 1
        "$($run.Job)/artifact/junit.xml" | Should -FileContentMatch 'failures="1"'
    }

    It 'gates the file that a command writes' -Skip:$IsWindows {
        Set-Content times.csv 'series,run,value,unit', 'query,1,12,ms'

        $run = Invoke-Action @{ command = 'cp times.csv fresh.csv'; 'result-path' = 'fresh.csv'; rules = 'max < 20ms' }

        $run.ExitCode | Should -Be 0 -Because $run.Errors
    }

    It 'exits with <Code> for a missing baseline when strict is <Strict>' -ForEach @(
        @{ Strict = 'False'; Code = 0 }, @{ Strict = 'true'; Code = 1 }
    ) {
        $inputs = @{ plan = 'api.perf.psd1'; url = $server.Uri; baseline = 'none.json'; rules = 'errors < 1%'; strict = $Strict }

        (Invoke-Action $inputs).ExitCode | Should -Be $Code
    }

    It 'compares with the history that an earlier job has left' {
        $inputs = @{ plan = 'api.perf.psd1'; url = $server.Uri; history = 'nights'; rules = 'errors < 1%' }

        $runs = 1, 2 | ForEach-Object { Invoke-Action $inputs }

        @(Get-PerfHistory nights) | Should -HaveCount 2
        $runs | ForEach-Object { [bool] (Import-PerfResult "$($_.Job)/artifact/result.json").Comparisons[0].Metric } | Should -Be $false, $true
    }

    It 'never runs an input' {
        $run = Invoke-Action @{ plan = 'api.perf.psd1'; url = $server.Uri; profile = "'; New-Item ran; `$(New-Item ran) '" }

        $run.ExitCode | Should -Be 2
        'ran' | Should -Not -Exist
    }

    It 'refuses to run without a plan' {
        (Invoke-Action @{ url = $server.Uri }).ExitCode | Should -Be 2
    }

    It 'builds itself in a clone from a git URL, and runs there' -Skip:(Test-Missing git) {
        git clone --quiet --depth 1 ([uri]::new($root, 'Absolute').AbsoluteUri) clone
        $run = Invoke-Action @{ plan = 'api.perf.psd1'; url = $server.Uri; rules = 'count == 20' } -Source "$TestDrive/clone"

        $run.ExitCode | Should -Be 0 -Because $run.Errors
        'clone/module/bin/PerfOps.Core.dll' | Should -Exist
    }

    It 'saves the result when <_> is told to stop' -Skip:(-not $IsLinux) -ForEach 'the action', 'the Azure template', 'the image' {
        $job = (New-Item (New-Guid) -ItemType Directory).FullName
        $gate = '-NoProfile -File ci/Invoke-Gate.ps1'
        $line = switch ($_) {
            'the action' { [regex]::Match((Get-Content "$root/action.yml" -Raw), '(?s)pshome=.*?Gate\.ps1').Value }
            'the Azure template' { "$(@(& "$root/ci/Initialize-AzureJob.ps1")[0].Split(']', 2)[1]) $gate" }
            'the image' { [regex]::Match((Get-Content "$root/Dockerfile" -Raw), 'exec dotnet \S+').Value.Replace('/opt/powershell', $PSHOME) + " $gate" }
        }
        Set-Content "$job/step.sh" $line
        Set-Content "$job/api.perf.psd1" "@{ Rate = 20; Duration = '2m'; Scenarios = @{ Steps = @{ Path = '/fast' } } }"
        $environment = @{
            PERFOPS_INPUT_FOLDER = $job; PERFOPS_INPUT_OUTPUT = $job; PERFOPS_INPUT_PLAN = 'api.perf.psd1'
            PERFOPS_INPUT_URL = "$($server.Uri)"; PERFOPS_INPUT_RULES = 'errors < 1%'
        }
        $before = $server.RequestCount
        $step = Start-Process bash "$job/step.sh" -WorkingDirectory $root -Environment $environment -PassThru -RedirectStandardOutput "$job/out" -RedirectStandardError "$job/err"
        Wait-Until { $server.RequestCount -gt $before + 5 }

        /bin/kill -TERM $step.Id

        $step.WaitForExit(60000) | Should -BeTrue
        (Import-PerfResult "$job/result.json").AbortReason | Should -Match SIGTERM
    }

    It "gives an Azure job its own .NET back" -Skip:$IsWindows {
        $null = New-Item template/dotnet, job/dotnet -Force | ForEach-Object { $_.UnixFileMode = 'UserRead, UserExecute' }

        $run = Start-Pwsh '-File', "$root/ci/Initialize-AzureJob.ps1" -Environment @{ PATH = "$TestDrive/template:$TestDrive/job:$env:PATH" } | Wait-Pwsh

        $run.Output | Should -BeLike "*perfopsStart?exec ""$TestDrive/template/dotnet""*prependpath?$TestDrive/job*DOTNET_ROOT?$TestDrive/job"
    }

    It 'passes the script the same variables as the Azure template, and no others than it reads' {
        $names = 'action.yml', 'ci/azure-pipelines.yml' |
            ForEach-Object { , (Select-String 'PERFOPS_INPUT_(\w+):' "$root/$_").Matches.ForEach({ $_.Groups[1].Value }) }

        $names[0] | Should -Be $names[1]
        $names[0] | ForEach-Object { "$root/ci/Invoke-Gate.ps1" | Should -FileContentMatchExactly "\b$_\b" }
    }
}

Describe 'actionlint' -Skip:(-not (Find-Program actionlint)) {
    It "accepts the workflows, and the manual's recipes with the action's own inputs" {
        $null = New-Item lint/.git, lint/.github/workflows -ItemType Directory
        Copy-Item "$root/action.yml" lint
        Copy-Item "$root/.github/workflows/*" lint/.github/workflows
        $manual = (Get-ChildItem "$root/docs/*.md" | Get-Content -Raw) -join "`n"
        $recipes = [regex]::Matches($manual, '(?s)```yaml\r?\n(on:.*?)```')
        $recipes.Count | Should -BeGreaterThan 0
        foreach ($recipe in $recipes) {
            Set-Content "lint/.github/workflows/recipe$($recipe.Index).yml" ($recipe.Groups[1].Value -replace 'your-org/perfops@main', './')
        }

        Push-Location lint
        $findings = try { actionlint -oneline 2>&1 } finally { Pop-Location }

        $findings | Should -BeNullOrEmpty
        $LASTEXITCODE | Should -Be 0
    }
}
