BeforeAll {
    . "$PSScriptRoot/Setup.ps1"

    function Get-Plan([string] $Script) {
        $file = New-PerfPlan "$(New-Guid).perf.json" -From $Script -WarningVariable script:notes
        Get-Content $file.FullName -Raw | ConvertFrom-Json -AsHashtable
    }

    # What the plan sends, which does not depend on how it spells that.
    function Get-Request([string] $Script) {
        $file = New-PerfPlan "$(New-Guid).perf.json" -From $Script -WarningVariable script:notes
        Debug-PerfScenario $file.FullName -BaseUri $server.Uri 6> $null
    }
}
AfterAll { Complete-TestFile }

Describe "New-PerfPlan, from PowerShell's own requests" {
    It "reads a browser's copy, with its session and without its pseudo-headers" {
        $text = Get-Plan @'
$session = New-Object Microsoft.PowerShell.Commands.WebRequestSession
$session.UserAgent = "Browser/1"
$session.Cookies.Add((New-Object System.Net.Cookie("sid", "c4n4ry-c00kie", "/", "shop.test")))
Invoke-WebRequest -UseBasicParsing -Uri "https://shop.test/orders?page=2" `
-Method "POST" `
-WebSession $session `
-Headers @{
"authority"="shop.test"
  "scheme"="https"
  "x-team"="blue"
} `
-ContentType "application/json" `
-Body ([System.Text.Encoding]::UTF8.GetBytes("{`"name`":`"caf$([char]233) `$5`"}"))
'@ | ConvertTo-Json -Depth 9 -Compress

        foreach ($part in '/orders?page=2', '"POST"', 'Browser/1', '"blue"', '"name":"café $5"', 'env.PERF_COOKIE') {
            $text.Contains($part) | Should -BeTrue -Because "$text should hold $part"
        }
        $text | Should -Not -Match 'c4n4ry|authority|scheme'
    }

    It 'sends what <Name> would' -ForEach @(
        @{ Name = 'a splatted table'; Method = 'PUT'; Path = '/fast/7'; Body = '{"n":[1,true]}'; Script = @'
$id = 7
$call = @{ uri = "http://localhost/fast/$id"; Method = 'Put'; Body = @{ n = 1, $true } | ConvertTo-Json -Depth 3 }
$call.ContentType = 'application/json'
$answer = Invoke-RestMethod @call
'@ }
        @{ Name = "a GET's table"; Method = 'GET'; Path = '/fast?q=a%20b'; Body = ''; Script = "irm http://localhost/fast -Body @{ q = 'a b' }" }
        @{ Name = 'a form'; Method = 'POST'; Path = '/fast'; Body = 'q=1'; Script = "(iwr ('http://localhost' + '/fast') -Meth Post -Body @{ q = 1 }).Content" }
        @{ Name = 'curl.exe with backticks'; Method = 'POST'; Path = '/fast'; Body = '{"a":"b\\c"}'; Script = @'
curl.exe "http://localhost/fast" `
  -X POST -H "Content-Type: application/json" `
  --data-raw "{`"a`":`"b\\c`"}"
'@ }
    ) {
        $sent = Get-Request $Script

        $sent.Method, ([uri] $sent.Uri).PathAndQuery, "$($sent.RequestBody)" | Should -Be $Method, $Path, $Body
    }

    It 'runs nothing, and names what it could not work out' {
        $text = Get-Plan "New-Item ran1`niwr `"http://localhost/`$(New-Item ran2)`" -Headers @{ 'X-Team' = `$env:TEAM } -Proxy p" |
            ConvertTo-Json -Depth 9

        'ran1', 'ran2' | Should -Not -Exist
        $text | Should -Match 'env\.PERF_OUTPUT'
        $text | Should -Match 'env\.TEAM'
        "$notes" | Should -Match 'no request.*line 1.*Code is not run.*line 2.*-Proxy'
    }

    It 'refuses <Name>' -ForEach @(
        @{ Name = 'a cut script'; Script = "iwr http://localhost -Body 'c4n4ry"; Refusal = '*line 1: not valid PowerShell*' }
        @{ Name = 'an unknown table'; Script = 'iwr @call'; Refusal = '*splatted table*' }
        @{ Name = 'a text that doubles'; Script = "`$a = 'x'`n" + "`$a = `$a + `$a`n" * 40 + 'iwr $a'; Refusal = '*large*' }
        @{ Name = 'an endless sum'; Script = "iwr ('a'" + "+'a'" * 190000 + ')'; Refusal = '*nested more than*' }
    ) {
        { Get-Plan $Script } | Should -Throw $Refusal
    }
}
