BeforeDiscovery { $canRun = $IsLinux -and (Get-Command node, git -ErrorAction Ignore).Name.Count -ge 2 }
BeforeAll { . "$PSScriptRoot/Setup.ps1" }
AfterAll { Complete-TestFile }

# No verdict here rests on the machine's speed: an endpoint waits for 1 ms or for 100, and the limit is 400%.
Describe 'Two versions of a Service' -Skip:(-not $canRun) {
    BeforeAll {
        $serverScript = @'
const fs = require('fs');
const delays = JSON.parse(fs.readFileSync('delays.json'));
fs.appendFileSync(process.env.LOG, `start ${process.argv[2]} ${process.pid}\n`);
require('http').createServer((request, reply) => {
  const delay = delays[request.url.slice(1)];
  reply.statusCode = delay === undefined ? 404 : delay < 0 ? 500 : 200;
  setTimeout(() => reply.end('ok'), Math.max(1, delay ?? 1));
}).listen(process.env.PORT, '127.0.0.1');
'@
        $quick = @{ Duration = '0.1s'; Metric = 'p50'; MaxRegressionPercent = 400 }

        function Set-Plan([hashtable] $Service = @{}, [hashtable] $Keys = @{}, [string[]] $Paths = 'orders') {
            $own = @{
                Build = 'node --check server.js && echo build >> $LOG'; Start = 'node server.js {{side}}'; Folder = 'shop'
                Environment = @{ LOG = '{{env.SHOP_LOG}}' }
            }
            $Service.Keys | ForEach-Object { $own[$_] = $Service[$_] }
            @{ Service = $own; Scenarios = @($Paths.ForEach({ @{ Name = $_; Steps = @{ Path = "/$_"; ThinkTime = '1m' } } })) } + $Keys |
                ConvertTo-Json -Depth 9 | Set-Content perf/plan.json
        }

        function Set-Delay([hashtable] $Delays) { $Delays | ConvertTo-Json | Set-Content shop/delays.json }

        function Save-Commit([string] $Subject) {
            git add --all
            git -c user.name=PerfOps -c user.email=perfops@example.com -c commit.gpgsign=false commit --quiet --allow-empty --message $Subject
            git rev-parse HEAD
        }

        function Get-Start { @(Get-Content $env:SHOP_LOG) -like 'start *' | ConvertFrom-Csv -Delimiter ' ' -Header Word, Side, Id }

        function Get-Survivor { (Get-Start).Id | Where-Object { (Get-Content "/proc/$_/stat" -ErrorAction Ignore) -match '\) [^Z] ' } }

        function Get-RepositoryState { git status --porcelain; git for-each-ref; git worktree list; git diff --cached }
    }

    BeforeEach {
        Set-Location (New-Item -ItemType Directory (Join-Path $TestDrive (New-Guid)))
        $env:SHOP_LOG = (New-Item "$PWD.log").FullName
        $null = New-Item -ItemType Directory shop, perf
        Set-Content shop/server.js $serverScript
        Set-Delay @{ orders = 1 }
        Set-Plan
        git init --quiet --initial-branch main
        $base = Save-Commit 'Serve orders'
        git switch --quiet --create feature
    }

    Context 'in a gate' {
        It 'fail on an edit that is not committed, in fresh pairs that take turns to start first' {
            Set-Delay @{ orders = 100 }
            $before = Get-RepositoryState

            $run = Start-Script "Invoke-PerfGate perf/plan.json -Against main -Duration 0.1s -OutFile '$PWD.json'" | Wait-Pwsh

            $run.ExitCode | Should -Be 1 -Because $run.Errors
            $result = Import-PerfResult "$PWD.json"
            $result.Comparisons.Where({ $_.Metric -eq 'p50' }).Verdict | Should -Be Regressed
            $result.Comparisons.Metric | Should -Contain cpu_per_request
            (Get-Start).Side | Select-Object -First 6 | Should -Be candidate, baseline, baseline, candidate, candidate, baseline
            (Get-Start).Id | Select-Object -Unique | Should -HaveCount (2 * $result.Runs.Count)
            Get-Survivor | Should -BeNullOrEmpty
            Get-RepositoryState | Should -Be $before
        }

        It 'are the branch and its merge base, whose build is kept' {
            git switch --quiet main
            Set-Delay @{ orders = 100 }
            $null = Save-Commit 'Slow main down after the branch left it'
            git switch --quiet feature

            $result = Invoke-PerfGate perf/plan.json -Against main @quick -MaxRepeat 1
            $null = Invoke-PerfComparison perf/plan.json -Against main -Metric p50 -MaxDuration 1ms

            $result.Comparisons[0].Baseline | Should -BeLessThan 100
            $result.Warnings | Should -BeLike '*same code*'
            @(Get-Content $env:SHOP_LOG) -eq 'build' | Should -HaveCount 3
        }

        It 'run only the chosen scenarios on both sides' {
            Set-Delay @{ orders = 1; broken = -1 }
            Set-Plan -Keys @{ Thresholds = 'broken: errors < 1%' } -Paths orders, broken

            $result = Invoke-PerfGate perf/plan.json -Against main -Only orders @quick -MaxRepeat 1

            $result.Name, $result.Total.Failed | Should -Be 'plan (only orders)', 0
            $result.Comparisons.Series | Select-Object -Unique | Should -Be orders
        }

        It 'fail when the plan requires a sensitivity that one pair cannot give' {
            Set-Plan -Keys @{ RequireSensitivity = $true }

            { Invoke-PerfGate perf/plan.json -Against main @quick -MaxRepeat 1 } | Should -Throw '*cannot see the 400% limit on p50*-MaxRepeat allows none*'
            (Invoke-PerfGate perf/plan.json -Against main @quick -MaxRepeat 1 -RequireSensitivity:$false).Verdict | Should -Not -Be Fail
        }

        It 'judge a new endpoint by the rules alone, and say that the plan has changed' {
            Set-Delay @{ orders = 1; health = 1; added = 100 }
            Set-Plan @{ Ready = '/health' } @{ MaxFailures = 1; Thresholds = 'added: p50 < 50ms' } -Paths orders, added

            { Invoke-PerfGate perf/plan.json -Against main -Duration 0.1s -MaxRepeat 1 -Advisory -OutFile "$PWD.json" -Report "$PWD.md" } | Should -Throw '*added: p50*'

            $result = Import-PerfResult "$PWD.json"
            $result.Status | Should -Be Completed
            $result.Comparisons.Where({ $_.Series -eq 'added' -and $_.Metric -ne 'errors' }).Verdict | Should -Be New
            $result.Comparisons.Where({ $_.Metric -eq 'cpu_per_request' }).Baseline | Should -BeGreaterThan 0
            (Get-Content "$PWD.md" -Raw).Split('<details>')[0] | Should -Match 'perf/plan.json is new or has changed'
        }

        It 'end after one pair on an outage, however quick its errors are' {
            Set-Delay @{ orders = -1 }

            { Invoke-PerfGate perf/plan.json -Against main @quick } | Should -Throw '*No request succeeded*'

            Get-Start | Should -HaveCount 2
        }

        It 'end after one pair on a path that neither knows, and name its status' {
            Set-Plan @{} @{ Thresholds = 'p95 < 1m', 'errors < 1%' } -Paths orders, mistyped

            { Invoke-PerfGate perf/plan.json -Against main @quick -OutFile "$PWD.json" } | Should -Throw '*mistyped*HTTP 404*'

            (Import-PerfResult "$PWD.json").Comparisons.Verdict | Should -Not -Contain New
            Get-Start | Should -HaveCount 2
        }

        It 'exit with <Code> when the <Side> does not <Action>' -ForEach @(
            @{ Side = 'baseline'; Action = 'build'; Text = 'broken('; Code = 2; Says = 'merge base with main.*does not build.*SyntaxError' }
            @{ Side = 'baseline'; Action = 'start'; Text = 'throw Error("no settings")'; Code = 2; Says = 'does not start.*no settings' }
            @{ Side = 'candidate'; Action = 'build'; Text = 'broken('; Code = 3; Says = 'candidate.*Build command.*SyntaxError' }
        ) {
            Set-Content shop/server.js $Text
            if ($Side -eq 'baseline') {
                git branch --force main (Save-Commit 'Break the service')
                Set-Content shop/server.js $serverScript
            }

            $run = Start-Script '$ErrorView = "NormalView"; Invoke-PerfGate perf/plan.json -Against main' | Wait-Pwsh

            $run.ExitCode | Should -Be $Code
            $run.Errors -replace '\s+', ' ' | Should -Match $Says
        }

        It 'are compared unasked on a pull request of <Name>' -ForEach @(
            @{ Name = 'GitHub'; Variables = @{ GITHUB_ACTIONS = 'true'; GITHUB_BASE_REF = 'main'; GITHUB_EVENT_PATH = ''; GITHUB_REF = '' } }
            @{ Name = 'Azure'; Variables = @{ TF_BUILD = 'true'; SYSTEM_PULLREQUEST_TARGETBRANCH = 'refs/heads/main' } }
        ) {
            Set-Delay @{ orders = 100 }
            $job = @{ PERFOPS_INPUT_PLAN = 'perf/plan.json'; PERFOPS_INPUT_MAX_REPEAT = '1'; PERFOPS_INPUT_OUTPUT = "$PWD.out" }
            $job += @{ GITHUB_STEP_SUMMARY = "$PWD.md"; GITHUB_OUTPUT = "$PWD.txt"; AGENT_TEMPDIRECTORY = "$TestDrive" }

            $run = Start-Pwsh '-File', "$root/ci/Invoke-Gate.ps1" -Environment ($job + $Variables) | Wait-Pwsh

            $run.ExitCode | Should -Be 1 -Because $run.Errors
            (Get-Start).Side | Should -Be candidate, baseline
        }

        It 'leave no process after SIG<_>' -ForEach 'INT', 'KILL' {
            $child = Start-Script 'Invoke-PerfGate perf/plan.json -Against main -Duration 2m'
            Wait-Until { @(Get-Start).Count -eq 2 }

            sh -c "kill -$_ $($child.Process.Id)"

            ($child | Wait-Pwsh).ExitCode | Should -Not -Be 0
            Wait-Until { -not (Get-Survivor) }
        }

        It 'are refused with <Case>, before anything runs' -ForEach @(
            @{ Case = 'an unknown ref'; Arguments = @{ Against = 'mian' }; Says = "no branch, tag or commit 'mian'" }
            @{ Case = 'an empty ref'; Arguments = @{ Against = '' }; Says = 'give a branch' }
            @{ Case = 'an option for a ref'; Arguments = @{ Against = '--upload-pack=touch ran' }; Says = 'give a branch' }
            @{ Case = 'a stored baseline'; Arguments = @{ Against = 'main'; Baseline = 'base.json' }; Says = 'its own baseline' }
            @{ Case = 'an address'; Arguments = @{ Against = 'main'; BaseUri = 'http://127.0.0.1:1' }; Says = 'no address to give' }
            @{ Case = 'a fixed port'; Keys = @{ BaseUri = 'http://127.0.0.1:1' }; Says = 'cannot share a port' }
            @{ Case = 'a path into the working tree'; StartsAbsolute = $true; Says = 'relative path' }
        ) {
            Set-Plan ($StartsAbsolute ? @{ Start = "node $PWD/shop/server.js" } : @{}) ($Keys ?? @{})
            $given = $Arguments ?? @{ Against = 'main' }

            { Invoke-PerfGate perf/plan.json @given } | Should -Throw "*$Says*"

            Get-Content $env:SHOP_LOG | Should -BeNullOrEmpty
        }

        It 'are only described by -WhatIf' {
            $run = Start-Script 'Invoke-PerfGate perf/plan.json -Against main -WhatIf; Find-PerfRegression perf/plan.json main -WhatIf' | Wait-Pwsh

            $run.ExitCode | Should -Be 0
            [regex]::Matches($run.Output, 'Start: node server.js') | Should -HaveCount 2
            Get-Content $env:SHOP_LOG | Should -BeNullOrEmpty
        }
    }

    Context 'in a search' {
        It 'lead to the first slow commit, past one that does not build and across an interruption' {
            $null = Save-Commit 'One'
            Set-Content shop/server.js 'broken('
            $null = Save-Commit 'Two'
            Set-Content shop/server.js $serverScript
            $null = Save-Commit 'Three'
            Set-Delay @{ orders = 100 }
            $slow = Save-Commit 'Four'
            $search = 'Find-PerfRegression perf/plan.json -Good main -Duration 0.1s -MaxDuration 25s'

            $child = Start-Script $search
            Wait-Until { Test-Path "$env:PERFOPS_DATA_DIR/searches/*.json" }
            sh -c "kill -TERM $($child.Process.Id)"
            $null = $child | Wait-Pwsh
            $run = Start-Script "$search -OutFile '$PWD.json'" | Wait-Pwsh

            $run.Output | Should -Match 'Taking up an earlier search'
            $result = Import-PerfResult "$PWD.json"
            $result.FirstBadCommit | Should -Be $slow
            $result.Commits.ForEach({ "$($_.Subject) $($_.Verdict)" }) | Should -Be 'Four Bad', 'Two Skipped', 'One Good', 'Three Good', 'Four Bad'
            Get-Content "$PWD.json" -Raw | Test-Json -SchemaFile "$root/module/schemas/result.schema.json" | Should -BeTrue
            "$env:PERFOPS_DATA_DIR/searches/*.json" | Should -Not -Exist
        }

        It 'say so when the ends do not differ' {
            $null = Save-Commit 'Nothing'

            $result = Find-PerfRegression perf/plan.json -Good main @quick -MaxDuration 1ms 6>$null

            $result.FirstBadCommit | Should -BeNullOrEmpty
            $result.Findings[0].Code | Should -Be NotReproduced
        }

        It 'are refused in the wrong order' {
            $null = Save-Commit 'Nothing'

            { Find-PerfRegression perf/plan.json -Good feature -Bad main } | Should -Throw '*must be an ancestor*'
        }
    }
}
