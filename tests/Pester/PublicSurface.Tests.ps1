BeforeAll { . "$PSScriptRoot/Setup.ps1" }
AfterAll { Complete-TestFile }

Describe 'The public surface' {
    BeforeAll {
        $types = [PerfOps.Results.PerfResult].Assembly.GetExportedTypes()
        $surface = @(
            foreach ($command in Get-Command -Module PerfOps) {
                foreach ($parameter in $command.Parameters.Values.Where({ $_.Name -notin [Management.Automation.Cmdlet]::CommonParameters })) {
                    $position = $parameter.ParameterSets.Values.Position.Where({ $_ -ge 0 }, 'First').ForEach({ "at $_" })
                    @($parameter.Name) + $parameter.Aliases | ForEach-Object { "$command -$_ $position".Trim() }
                }
            }
            foreach ($type in $types) {
                $type.GetMembers('Public, Instance, Static, DeclaredOnly').Where({ -not $_.IsSpecialName -or $_.Name -eq '.ctor' }) |
                    ForEach-Object { "$type $($_.IsLiteral ? "$($_.Name) = $($_.GetRawConstantValue())" : $_)" }
            }
            $schema = Get-Content "$root/module/schemas/plan.schema.json" -Raw | ConvertFrom-Json -AsHashtable
            $schema.properties.Keys | ForEach-Object { "plan $_" }
            foreach ($part in $schema.'$defs'.GetEnumerator()) {
                $part.Value.properties.Keys | Where-Object { $_ } | ForEach-Object { "plan $($part.Key).$_" }
            }
        ) | Sort-Object -Culture '' -Unique
        $list = "$fixtures/public-surface.txt"
        if ($env:PERFOPS_ADD_TO_SURFACE) {
            $surface + (Get-Content $list) | Sort-Object -Culture '' -Unique | Set-Content $list
        }
    }

    It 'still has everything that scripts may rely on' {
        Get-Content $list | Where-Object { $_ -notin $surface } | Should -BeNullOrEmpty
    }

    It 'grows only on purpose' {
        $listed = Get-Content $list
        $surface | Where-Object { $_ -notin $listed } | Should -BeNullOrEmpty -Because 'PERFOPS_ADD_TO_SURFACE=1 lists additions'
    }

    It 'has types that scripts can name' {
        $types | Where-Object { ($_.FullName -as [type]) -ne $_ } | Should -BeNullOrEmpty
    }
}
