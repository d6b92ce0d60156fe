BeforeAll { . "$PSScriptRoot/Setup.ps1" }
AfterAll { Complete-TestFile }

Describe 'Under a heap of 512 MB, a file that unfolds' {
    BeforeDiscovery {
        $cases = @(
            @{ File = 'chain.yaml'; Refusal = 'nested more than 64' }
            @{ File = 'wide.yaml'; Refusal = 'aliases unfold' }
            @{ File = 'deep.yaml'; Refusal = 'nested more than 64' }
            @{ File = 'many.yaml'; Refusal = 'memory' }
            @{ File = 'plus.psd1'; Refusal = 'line 2: a data file holds only data' }
            @{ File = 'minus.psd1'; Refusal = 'holds only data' }
            @{ File = 'members.psd1'; Refusal = 'holds only data' }
            @{ File = 'quoted.psd1'; Refusal = 'holds only data' }
            @{ File = 'deep.psd1'; Refusal = 'nested more than 64' }
            @{ File = 'many.psd1'; Refusal = 'memory' }
            @{ File = 'many.json'; Refusal = 'memory' }
            @{ File = 'feed.yaml'; Refusal = 'more than 16,384 values' }
            @{ File = 'spaces.json.gz'; Refusal = 'unpacked, is larger' }
            @{ File = 'zeros.json.gz'; Refusal = 'memory' }
            @{ File = 'rows.csv.gz'; Refusal = 'memory' }
            @{ File = 'line.jtl.gz'; Refusal = '16 million characters' }
            @{ File = 'line.jsonl.gz'; Refusal = '16 million characters' }
            @{ File = 'names.csv'; Refusal = 'too many series' }
            @{ File = 'entry.zip'; Refusal = 'larger than the limit' }
            @{ File = 'entries.zip'; Refusal = 'unpacked, is larger' }
        )
    }

    BeforeAll {
        function Write-Pieces([IO.Stream] $Stream, [string] $Start, [string] $Piece, [int] $Megabytes) {
            $Stream.Write([Text.Encoding]::UTF8.GetBytes($Start))
            $block = [Text.Encoding]::UTF8.GetBytes($Piece * (1MB / $Piece.Length))
            1..$Megabytes | ForEach-Object { $Stream.Write($block, 0, $block.Length) }
            $Stream.Dispose()
        }

        function Write-Packed($Name, $Start, $Piece, $Megabytes) {
            $stream = [IO.Compression.GZipStream]::new([IO.File]::Create("$TestDrive/$Name"), [IO.Compression.CompressionLevel]::Fastest)
            Write-Pieces $stream $Start $Piece $Megabytes
        }

        function Write-Zip($Name, $Entries, $Megabytes) {
            $zip = [IO.Compression.ZipFile]::Open("$TestDrive/$Name", 'Create')
            1..$Entries | ForEach-Object { Write-Pieces $zip.CreateEntry("$_.json", 'Fastest').Open() '{' ' ' $Megabytes }
            $zip.Dispose()
        }

        $head = "Scenarios:`n  Steps:`n    Path: /a`n    Json:`n"
        $head + "      a0: &a0 x`n" + -join (1..179 | ForEach-Object { "      a${_}: &a$_ $('[' * 55)*a$($_ - 1)$(']' * 55)`n" }) | Set-Content chain.yaml
        $head + "      a0: &a0 $('x' * 100000)`n" + -join (1..5 | ForEach-Object { "      a${_}: &a$_ [$((, "*a$($_ - 1)") * 10 -join ',')]`n" }) | Set-Content wide.yaml
        'a: ' + '[' * 1000000 | Set-Content deep.yaml
        'a: [' + '1,' * 2000000 + '1]' | Set-Content many.yaml
        "@{`na=" + '1+' * 200000 + '1}' | Set-Content plus.psd1
        '@{a=1' + ' -1' * 200000 + '}' | Set-Content minus.psd1
        '@{a=$true' + '.b' * 200000 + '}' | Set-Content members.psd1
        '@{a="$(' + '1+' * 200000 + '1)"}' | Set-Content quoted.psd1
        '@{a=' + '@(' * 200000 | Set-Content deep.psd1
        '@{a=' + '1,' * 2000000 + '1}' | Set-Content many.psd1
        '[' + '1,' * 6000000 + '1]' | Set-Content many.json
        "id,name`n" + ',' * 5000000 | Set-Content columns.csv
        'Scenarios: { Feed: columns.csv, Steps: { Path: /a } }' | Set-Content feed.yaml
        Write-Packed spaces.json.gz '{"results":' ' ' 200
        Write-Packed zeros.json.gz '{"results":[' '0,' 30
        Write-Packed rows.csv.gz "series,run,value,unit`n" "a,1,1,s`n" 30
        Write-Packed line.jtl.gz "timeStamp,elapsed,label,responseCode,success`n" 'a' 200
        Write-Packed line.jsonl.gz "{`"type`":`"Metric`",`"data`":{},`"metric`":`"a`"}`n" 'a' 200
        'series,run,value,unit', (1..100000).ForEach({ "s$_,1,1,s" }) | Set-Content names.csv
        Write-Zip entry.zip 1 100
        Write-Zip entries.zip 10 20

        $script = @'
$ErrorActionPreference = 'Stop'
foreach ($file in Get-ChildItem *.yaml, *.psd1, *.json, *.gz, names.csv, *.zip) {
    $read = $file.Extension -in '.gz', '.csv' ? 'Import-PerfResult' : $file.Extension -eq '.zip' ? 'Get-PerfHistory' : 'Test-PerfPlan'
    try { $null = & $read $file.FullName } catch { "$($file.Name) => $_" }
}
'@
        $run = Start-Script $script @{ DOTNET_GCHeapHardLimit = '0x20000000' } | Wait-Pwsh
    }

    It 'is refused: <File>' -ForEach $cases {
        $run.Output -split "`n" -like "$File => *" | Should -BeLike "*$Refusal*"
    }

    It 'exhausts neither the heap nor the stack' {
        $run.ExitCode | Should -Be 0
        "$($run.Output) $($run.Errors)" | Should -Not -Match 'unexpectedly|OutOfMemory|Insufficient memory|Stack overflow'
    }
}

Describe 'A large data file' {
    It 'is read with every form that data can take' {
        $row = @'
    # It's a comment: 1 + 1
    [ordered] @{ Id = -1.5e+3; 'a-b' = 'it''s $(1+1)'; Hex = 0x1F; On = $True; None = $null; Quoted = "a `"b`" `$(c) #"
        <# a + b #> List = , @(1, 2.5, .5); Wait = 5s; Größe = ‘x’
        Text = @"
a + "b"
"@
    }

'@
        "@{ Scenarios = @{ Steps = @{ Path = 'http://127.0.0.1/{{Id}}' }; Feed = @(`n$($row * 300)) } }" | Set-Content large.perf.psd1

        Test-PerfPlan large.perf.psd1 | Should -BeTrue
    }
}
