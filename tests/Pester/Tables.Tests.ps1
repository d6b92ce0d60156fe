BeforeDiscovery {
    . "$PSScriptRoot/Brokers.ps1"
    $format = [xml] (Get-Content "$PSScriptRoot/../../module/PerfOps.Format.ps1xml" -Raw)
    $tables = $format.SelectNodes('//View[TableControl]') | ForEach-Object { @{ Name = $_.Name; View = $_ } }
}
BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    . "$PSScriptRoot/Brokers.ps1"
    $result = Import-PerfResult "$fixtures/result-v1.json"
    $result | Add-PerfHistory history
    $entry = Get-PerfHistory history

    function Get-TypeNameCell([Parameter(ValueFromPipeline)] $Object) {
        process {
            $cells = ($Object | ConvertTo-Csv | ConvertFrom-Csv).PSObject.Properties
            $cells.Where({ $_.Value -cmatch '\b(System|PerfOps)\.[A-Z]' }).ForEach({ "$($_.Name) = $($_.Value)" })
        }
    }
}
AfterAll { Complete-TestFile }

Describe 'The table of <Name>' -ForEach $tables {
    It 'shows in each column the property of that name' {
        $type = $View.ViewSelectedBy.TypeName
        $properties = $type -in $entry.PSTypeNames ? $entry.PSObject.Properties.Name : ([type] $type).GetProperties().Name
        $labels = $View.TableControl.TableHeaders.TableColumnHeader.Label
        $shown = $View.SelectNodes('.//TableColumnItem').ForEach({ $_.PropertyName ?? ($_.ScriptBlock -replace '^.*?\$_\.(\w+).*', '$1') })

        $shown | Should -BeExactly $labels
        $labels | Should -BeIn $properties
    }

    It 'has room for its labels in 80 columns' {
        $headers = $View.TableControl.TableHeaders.TableColumnHeader

        $headers.Where({ $_.Width -and $_.Label.Length -gt $_.Width }).Label | Should -BeNullOrEmpty
        ($headers.Width | Measure-Object -Sum).Sum + $headers.Count | Should -BeLessOrEqual 80
    }
}

Describe 'An object as CSV' {
    It 'has text of its own for every public type, and lists only where these tests look' {
        $outputs = (Get-Command -Module PerfOps).OutputType.Type.Where({ $_.Namespace -like 'PerfOps*' })
        $rows = $result.GetType().Assembly.GetExportedTypes().Where({ $_.IsClass -and $_.Namespace -eq 'PerfOps.Results' })
        $types = $outputs + $rows | Select-Object -Unique
        $holders = $types.Where({
                $_.GetProperties().PropertyType.Where({ -not $_.IsValueType -and $_ -ne [string] -and $_ -notin $types })
            })

        $types.Where({ $_.GetMethod('ToString').DeclaringType -eq [object] }) | Should -BeNullOrEmpty
        $holders.Name | Sort-Object | Should -Be DebugRow, PerfMessage, PerfResult, TrialRow
    }

    It 'holds no type name for a result, a history entry or their rows' {
        $search = Find-PerfCapacity "$server/fast" 'max < 1m' -Start 1 -Ceiling 1 -By Users -Pacing 0.2 -StepDuration 1
        $rows = $result, $search | ForEach-Object { $_.PSObject.Properties.Value } | ForEach-Object { $_ }

        $result, $entry, $search + $rows.Where({ $_ -and $_.GetType().Namespace -like 'PerfOps*' }) | Get-TypeNameCell | Should -BeNullOrEmpty
        ($result | ConvertTo-Csv | ConvertFrom-Csv).Series | Should -Be ($result.Series -join '; ')
    }

    It 'cuts a long list, and says so' {
        $many = 1..25 | ForEach-Object { @{ Series = "s$_"; Value = 1 } } | Import-PerfResult -Unit ms

        ($many | ConvertTo-Csv | ConvertFrom-Csv).Series | Should -BeLike 's1: *; and 5 more'
    }

    It 'leaves a list a list' {
        $names = @(foreach ($row in $result.Series) { $row.Name })

        $result.Series.Count, $result.Series[-1].Name, $result.Series[0..1].Count | Should -Be $names.Count, $names[-1], 2
        $result.Series.Name | Should -Be $names
        $result.Series.IndexOf($result.Series[1]) | Should -Be 1
    }

    It "holds a debugged request's tables, which stay tables" {
        $row = Debug-PerfScenario "$server/fast" -Header @{ 'X-Shop' = 'north' }

        $row | Get-TypeNameCell | Should -BeNullOrEmpty
        ($row | ConvertTo-Csv | ConvertFrom-Csv).RequestHeaders | Should -Match 'X-Shop=north'
        $row.RequestHeaders['x-shop'], $row.RequestHeaders.'X-SHOP', $row.RequestHeaders['none'] | Should -Be north, north, $null
        $row.RequestHeaders.Keys | Should -Contain X-Shop
    }

    It "holds a message's headers and bytes, which stay a table and an array" -Skip:$skipRabbit {
        $rabbit = Start-Broker rabbitmq
        try {
            Send-PerfMessage $rabbit.Uri notes hi -Create -Header @{ from = 'ann' }
            $message = Get-PerfMessage $rabbit.Uri notes
        }
        finally {
            Stop-Broker $rabbit
        }

        $message, ($message | Select-Object Body, Headers) | Get-TypeNameCell | Should -BeNullOrEmpty
        $message | ConvertTo-Csv | ConvertFrom-Csv | ForEach-Object { $_.Body, $_.Headers } | Should -Be '104 105', 'from=ann'
        ($message.Body -is [byte[]]), $message.Body[1], $message.Body.Count | Should -Be $true, 105, 2
        [Text.Encoding]::UTF8.GetString($message.Body), $message.Headers.from | Should -Be hi, ann
        ($message | ConvertTo-Json | ConvertFrom-Json).Body | Should -Be 104, 105
    }
}
