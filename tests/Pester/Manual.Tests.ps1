# Runs the PowerShell blocks of the README, the tutorial and the guides, each page's in order and in one scope.
# A comment on the line above a block changes that:
#   <!-- not run: the reason -->   The block is only parsed, and its cmdlets and parameters are looked up.
#   <!-- fails -->                 The block must fail a gate, as it does on a machine of any speed.
BeforeDiscovery {
    $pages = @('README.md', 'docs/tutorial.md') + (Get-ChildItem "$PSScriptRoot/../../docs/guides").Name.ForEach({ "docs/guides/$_" })
}

BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    . "$PSScriptRoot/Programs.ps1"
    $usageReport = $env:K6_NO_USAGE_REPORT
    $env:K6_NO_USAGE_REPORT = 'true'

    function Read-Page([string] $Path) {
        (Get-Content -LiteralPath $Path -Raw) -replace '\r'
    }

    function Get-Block([string] $Page) {
        $pattern = '(?ms)^(<!-- (?<note>[^\n]*) -->\n)?```powershell\n(?<code>.*?)^```$'
        foreach ($match in [regex]::Matches((Read-Page "$root/$Page"), $pattern)) {
            $note = $match.Groups['note'].Value
            $note | Should -Match '^(|fails|not run: .+)$'
            @{ Code = $match.Groups['code'].Value; Runs = $note -notlike 'not run*'; Fails = $note -eq 'fails' }
        }
    }

    # The blocks find a broker in $broker, and may leave a demo server of their own in $server.
    function Invoke-Block([hashtable[]] $Blocks, [string] $broker) {
        $server = $null
        try {
            foreach ($block in $Blocks) {
                $hasFailed = $false
                try {
                    $null = . ([scriptblock]::Create($block.Code))
                }
                catch {
                    # A slow machine may breach any limit, so a failed gate is no fault in an example.
                    if ($_.FullyQualifiedErrorId -notlike 'PerfOps.GateFailed*') {
                        throw "$_ in:`n$($block.Code)"
                    }
                    $hasFailed = $true
                }
                if ($block.Fails) {
                    $hasFailed | Should -BeTrue -Because "the page shows a failure of: $($block.Code)"
                }
            }
        }
        finally {
            if ($server) { $server.Stop() }
            $env:PERF_TEST_URL = $null
        }
    }

    function Test-Listening([int] $Port) {
        try { [Net.Sockets.TcpClient]::new('127.0.0.1', $Port).Dispose(); $true } catch { $false }
    }

    function Read-Prose([string] $Path) {
        (Read-Page $Path) -replace '(?ms)^```.*?^```$'
    }

    # GitHub makes a heading's anchor by dropping its punctuation and joining its words with hyphens.
    function Get-Anchor([string] $Path) {
        [regex]::Matches((Read-Prose $Path), '(?m)^#+ (.+)$') |
            ForEach-Object { $_.Groups[1].Value.ToLowerInvariant() -replace '[^\w -]' -replace ' ', '-' }
    }
}

AfterAll {
    $env:K6_NO_USAGE_REPORT = $usageReport
    Complete-TestFile
}

Describe 'The examples of <_>' -ForEach $pages {
    BeforeAll {
        $page = $_
        $blocks = @(Get-Block $page)
    }

    It 'parse, and name only cmdlets and parameters that exist' {
        $blocks | Should -Not -BeNullOrEmpty
        foreach ($block in $blocks) {
            $errors = $null
            $tree = [Management.Automation.Language.Parser]::ParseInput($block.Code, [ref] $null, [ref] $errors)
            $errors | Should -BeNullOrEmpty

            foreach ($call in $tree.FindAll({ $args[0] -is [Management.Automation.Language.CommandAst] }, $true)) {
                $known = (Get-Command $call.GetCommandName()).Parameters.Keys
                $given = $call.CommandElements.Where({ $_ -is [Management.Automation.Language.CommandParameterAst] })
                $given.ParameterName | Where-Object { $_ -and $_ -notin $known } | Should -BeNullOrEmpty -Because $call
            }
        }
    }

    It 'run in order' {
        $runnable = @($blocks | Where-Object Runs)
        $code = $runnable.Code -join "`n"
        $code | Should -Not -BeNullOrEmpty
        $code | Should -Not -Match '://|-Slack|-Teams|-PSResource' -Because 'a block that needs a real host must be marked "not run"'

        $program = $code -match '\$broker' ? 'mosquitto' : $code -match 'k6 run' ? 'k6' : $null
        if ($program -and (Test-Missing $program)) {
            Set-ItResult -Skipped -Because "$program is not installed"
        }

        $port = Get-FreePort
        $mosquitto = $program -eq 'mosquitto' ? (Start-Program mosquitto '-p', $port) : $null
        Push-Location (New-Item (New-Guid) -ItemType Directory)
        try {
            if ($mosquitto) { Wait-Until { Test-Listening $port } }
            Copy-Item "$root/docs/examples/access.log" .
            Invoke-Block $runnable "mqtt://127.0.0.1:$port"
        }
        finally {
            Pop-Location
            if ($mosquitto) { $mosquitto.Kill() }
        }
    }
}

Describe 'The links of the manual' {
    It 'lead to files and headings that exist' {
        $files = @(Get-Item "$root/README.md") + (Get-ChildItem "$root/docs" -Filter *.md -Recurse)
        $links = foreach ($file in $files) {
            foreach ($match in [regex]::Matches((Read-Prose $file), '\]\((?!https?:)(?<path>[^)#]*)#?(?<anchor>[^)]*)\)')) {
                $path = $match.Groups['path'].Value
                @{
                    Text = "$($file.Name): $match"; Anchor = $match.Groups['anchor'].Value
                    Target = $path ? (Join-Path $file.DirectoryName $path) : $file.FullName
                }
            }
        }
        $broken = $links | Where-Object {
            -not (Test-Path -LiteralPath $_.Target) -or ($_.Anchor -and $_.Anchor -cnotin (Get-Anchor $_.Target))
        }

        $links | Where-Object Anchor | Should -Not -BeNullOrEmpty
        $broken.Text | Should -BeNullOrEmpty
    }
}

Describe 'The troubleshooting page' {
    It 'quotes only messages that the source holds' {
        $source = Get-ChildItem "$root/src" -Filter *.cs -Recurse | Where-Object FullName -NotMatch '[\\/](obj|bin)[\\/]' |
            ForEach-Object { [IO.File]::ReadAllText($_.FullName) } | Join-String
        $messages = [regex]::Matches((Read-Page "$root/docs/troubleshooting.md"), '(?m)^\| `([^`]+)` \|').ForEach({ $_.Groups[1].Value })

        # The page writes an ellipsis where the source interpolates a value.
        $missing = $messages | Where-Object { $source -cnotmatch [regex]::Escape($_).Replace('…', '\{.+\}') }

        $messages.Count | Should -BeGreaterThan 20
        $missing | Should -BeNullOrEmpty
    }
}
