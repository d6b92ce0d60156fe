BeforeDiscovery { . "$PSScriptRoot/Programs.ps1" }
BeforeAll { . "$PSScriptRoot/Setup.ps1"; . "$PSScriptRoot/Programs.ps1" }
AfterAll { Complete-TestFile }

Describe 'Export-PerfReport' {
    BeforeAll {
        $name = '=cmd()<img src=x>' + 'long' * 20
        $before = Invoke-PerfScenario "$server/fast" -Rate 50 -Duration 2s -Name $name
        $result = Invoke-PerfScenario "$server/fast" -Rate 50 -Duration 2s -Name $name | Test-PerfTolerance 'count < 1' | Compare-PerfBaseline $before
    }

    It 'writes every format at once, by extension' {
        $files = 'html', 'xlsx', 'md', 'xml', 'csv', 'json', 'compact.json', 'txt', 'svg' | ForEach-Object { "all/r.$_" }

        $result | Export-PerfReport $files

        (Get-Item $files).Length | Should -Not -Contain 0
        (Import-Csv all/r.csv)[-1].Count, (Get-Content all/r.compact.json | ConvertFrom-Json).total.count | Should -Be $result.Total.Count, $result.Total.Count
    }

    It 'writes each chart to a file, and gives a text format as a string' {
        $result | Export-PerfReport charts -Format Svg

        'charts/latency.svg' | Should -Exist
        $result | Export-PerfReport -Format Compact -FailuresOnly | Should -Match '^FAIL '
    }

    It 'takes a history, piped or by its path' {
        1..3 | ForEach-Object { Measure-PerfCommand { $_.LatencyMs = 1 } -Iterations 2 -Name job | Add-PerfHistory nights }

        Get-PerfHistory nights | Export-PerfReport piped.html
        Export-PerfReport named.html -History nights

        'piped.html' | Should -FileContentMatch 'Trends of job'
        Get-Content piped.html -Raw | Should -BeExactly (Get-Content named.html -Raw)
    }

    It 'fits a phone and a desktop in Chromium, in <Scheme> colours' -Skip:(Test-Missing chromium, google-chrome) -ForEach @(
        @{ Scheme = 'dark'; Setting = 0; Ink = 'rgb(231, 235, 241)' }, @{ Scheme = 'light'; Setting = 1; Ink = 'rgb(27, 34, 48)' }
    ) {
        # The report runs in frames with scripts off. Only the page around them has a script, to measure.
        $page = [Net.WebUtility]::HtmlEncode(($result | Export-PerfReport -Format Html))
        $frames = 360, 1200 | ForEach-Object { "<iframe sandbox='allow-same-origin' width='$_' srcdoc=`"$page`"></iframe>" }
        Set-Content frames.html @"
<meta name="color-scheme" content="light dark">$frames<script>onload = () => document.body.textContent = 'SEEN ' + [...document.querySelectorAll('iframe')].map(frame => {
    const page = frame.contentDocument, root = page.documentElement
    const drawn = [...page.querySelectorAll('.violin, .line')].filter(shape => shape.getBoundingClientRect().width > 0).length
    return [root.scrollWidth <= root.clientWidth, drawn > 5, page.images.length, getComputedStyle(page.body).color].join()
}).join(' and ')</script>
"@
        $options = -split '--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync'
        $options += [Environment]::IsPrivilegedProcess ? '--no-sandbox' : @()

        $seen = & (Find-Program chromium, google-chrome) @options "--user-data-dir=$TestDrive/$Scheme" "--blink-settings=preferredColorScheme=$Setting" --dump-dom (Convert-Path frames.html) 2>$null

        "$seen" | Should -BeLike "*SEEN true,true,0,$Ink and true,true,0,$Ink*"
    }

    It 'is a picture that Chromium can decode' -Skip:(Test-Missing chromium, google-chrome) {
        $result | Export-PerfReport charts.png
        $data = [Convert]::ToBase64String([IO.File]::ReadAllBytes((Convert-Path charts.png)))
        Set-Content picture.html @"
<img src="data:image/png;base64,$data"><script>onload = () => {
    const image = document.images[0], paper = new OffscreenCanvas(image.width, image.height).getContext('2d')
    paper.drawImage(image, 0, 0)
    const colours = new Set(new Uint32Array(paper.getImageData(0, 0, image.width, image.height).data.buffer))
    document.body.textContent = ['SEEN', image.width, colours.has(0xffffffff), colours.has(0xffb27200)].join()
}</script>
"@
        $options = -split '--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync'
        $options += [Environment]::IsPrivilegedProcess ? '--no-sandbox' : @()

        $seen = & (Find-Program chromium, google-chrome) @options "--user-data-dir=$TestDrive/picture" --dump-dom (Convert-Path picture.html) 2>$null

        "$seen" | Should -BeLike '*SEEN,1992,true,true*'
    }

    It 'opens in LibreOffice, with its name as text' -Skip:(Test-Missing soffice) {
        $result | Export-PerfReport book.xlsx

        $null = soffice "-env:UserInstallation=$([uri]::new("$TestDrive/office", 'Absolute').AbsoluteUri)" --headless --convert-to fods --outdir $TestDrive "$TestDrive/book.xlsx" 2>&1

        $book = Get-Content book.fods -Raw
        $book | Should -Match '<text:p>=cmd\(\)&lt;img'
        $book | Should -Not -Match 'table:formula="[^"]*cmd'
        $book | Should -Match 'chart:class="chart:bar"'
    }
}
