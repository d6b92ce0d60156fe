BeforeAll { . "$PSScriptRoot/Setup.ps1" }
AfterAll { Complete-TestFile }

Describe 'The public surface' {
    BeforeAll {
        # Each line states something that a script may rely on, so a change that could break one removes a line.
        function Get-CommandSurface($Command) {
            $Command.OutputType | ForEach-Object { "$Command gives $($_.Name)" }
            "$Command has the default set '$($Command.DefaultParameterSet)'"
            $own = $Command.Parameters.Values.Where({ $_.Name -notin [Management.Automation.Cmdlet]::CommonParameters })
            foreach ($parameter in $own) {
                $position = $parameter.ParameterSets.Values.Position.Where({ $_ -ge 0 }, 'First').ForEach({ "at $_" })
                @($parameter.Name) + $parameter.Aliases | ForEach-Object { "$Command -$_ $position".Trim() }
                foreach ($set in $parameter.ParameterSets.GetEnumerator()) {
                    $traits = @(
                        $set.Value.IsMandatory ? 'mandatory' : 'optional'
                        if ($parameter.SwitchParameter) { 'switch' }
                        if ($set.Value.ValueFromPipeline) { 'piped' }
                        if ($set.Key -ne '__AllParameterSets') { "in $($set.Key)" }
                    )
                    "$Command -$($parameter.Name) is $($traits -join ', ')"
                }
            }
        }

        function Get-TypeSurface([type] $Type) {
            $members = $Type.GetMembers('Public, Instance, Static, DeclaredOnly')
            foreach ($member in $members.Where({ -not $_.IsSpecialName -or $_.Name -eq '.ctor' })) {
                "$Type $($member.IsLiteral ? "$($member.Name) = $($member.GetRawConstantValue())" : $member)"
                if ($member.SetMethod.IsPublic) { "$Type $($member.Name) can be set" }
            }
        }

        function Get-SchemaKey($Node, [string] $Prefix) {
            if ($Node -is [Collections.IDictionary]) {
                foreach ($key in $Node.properties.Keys) {
                    "$Prefix$key"
                    Get-SchemaKey $Node.properties[$key] "$Prefix$key."
                }
                foreach ($inner in 'items', 'additionalProperties', 'anyOf', 'oneOf', 'allOf') {
                    $Node[$inner] | ForEach-Object { Get-SchemaKey $_ $Prefix }
                }
                foreach ($name in $Node.'$defs'.Keys) {
                    Get-SchemaKey $Node.'$defs'[$name] "$Prefix$name."
                }
            }
        }

        # The cmdlets' assembly also has public types that only PowerShell itself uses.
        $parts = (Get-Command New-PerfStep, New-PerfScenario).OutputType.Type
        $types = [PerfOps.Results.PerfResult].Assembly.GetExportedTypes() + $parts
        $surface = @(
            Get-Command -Module PerfOps -CommandType Cmdlet | ForEach-Object { Get-CommandSurface $_ }
            $types | ForEach-Object { Get-TypeSurface $_ }
            foreach ($kind in 'plan', 'tolerance', 'result') {
                $schema = Get-Content "$root/module/schemas/$kind.schema.json" -Raw | ConvertFrom-Json -AsHashtable
                Get-SchemaKey $schema "$kind "
            }
        ) | Sort-Object -Culture '' -Unique
        $list = "$fixtures/public-surface.txt"
        if ($env:PERFOPS_ADD_TO_SURFACE) {
            $surface + (Get-Content $list) | Sort-Object -Culture '' -Unique | Set-Content $list
        }
        $listed = Get-Content $list
        $differences = Compare-Object $listed $surface
    }

    It 'still has everything that scripts may rely on' {
        $differences.Where({ $_.SideIndicator -eq '<=' }).InputObject | Should -BeNullOrEmpty
    }

    It 'grows only on purpose' {
        $differences.Where({ $_.SideIndicator -eq '=>' }).InputObject |
            Should -BeNullOrEmpty -Because 'PERFOPS_ADD_TO_SURFACE=1 lists additions'
    }

    It 'has types that scripts can name' {
        $types | Where-Object { ($_.FullName -as [type]) -ne $_ } | Should -BeNullOrEmpty
    }
}
