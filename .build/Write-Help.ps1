# Turns the pages in docs/cmdlets into the file that Get-Help reads. Types and positions come from the cmdlets.
using namespace System.Management.Automation

$ErrorActionPreference = 'Stop'
$root = Split-Path $PSScriptRoot
Import-Module (Join-Path $root 'PerfOps.psd1')

# The text under each heading of one level. What stands before the first has the key ''.
function Split-Heading([string] $Text, [string] $Marker) {
    $parts = $Text -split "(?m)^$Marker (.+)$"
    $sections = [ordered] @{ '' = $parts[0].Trim() }
    for ($index = 1; $index -lt $parts.Count; $index += 2) {
        $sections[$parts[$index].Trim()] = $parts[$index + 1].Trim()
    }
    $sections
}

function ConvertTo-Paragraph([string] $Markdown) {
    $plain = $Markdown -replace '\[([^\]]+)\]\(\.\./([^)#]+)[^)]*\)', '$1 (docs/$2)' -replace '\[([^\]]+)\]\([^)]+\)', '$1'
    $paragraphs = $plain -replace '`' -split '\n\s*\n' -ne ''
    -join $paragraphs.ForEach({ "<maml:para>$([Security.SecurityElement]::Escape(($_ -replace '\s*\n\s*', ' ')))</maml:para>" })
}

function ConvertTo-Parameter([CommandParameterInfo] $Parameter, [string] $Text) {
    $position = $Parameter.Position -ge 0 ? $Parameter.Position : 'named'
    $piped = $Parameter.ValueFromPipeline ? 'True (ByValue)' :
        $Parameter.ValueFromPipelineByPropertyName ? 'True (ByPropertyName)' : 'False'
    $globbing = [bool] $Parameter.Attributes.Where({ $_ -is [SupportsWildcardsAttribute] })
    $type = ([Nullable]::GetUnderlyingType($Parameter.ParameterType) ?? $Parameter.ParameterType).Name
    $value = $type -eq 'SwitchParameter' ? '' : "<command:parameterValue required='true'>$type</command:parameterValue>"
    "<command:parameter required='$("$($Parameter.IsMandatory)".ToLower())' position='$position' pipelineInput='$piped'" +
        " globbing='$("$globbing".ToLower())' aliases='$($Parameter.Aliases -join ', ')'>" +
        "<maml:name>$($Parameter.Name)</maml:name><maml:description>$(ConvertTo-Paragraph $Text)</maml:description>" +
        "$value<dev:type><maml:name>$type</maml:name></dev:type></command:parameter>"
}

function ConvertTo-Example([string] $Title, [string] $Text) {
    $null, $code, $remarks = $Text -split '(?m)^```\w*$', 3
    "<command:example><maml:title>--- $([Security.SecurityElement]::Escape($Title)) ---</maml:title>" +
        "<dev:code>$([Security.SecurityElement]::Escape($code.Trim()))</dev:code>" +
        "<dev:remarks>$(ConvertTo-Paragraph $remarks.Trim())</dev:remarks></command:example>"
}

function Read-Page([string] $Name) {
    Split-Heading ((Get-Content -LiteralPath "$root/docs/cmdlets/$Name.md" -Raw) -replace '\r') '##'
}

# Links to other cmdlets above the first parameter bring in their texts, in order, for the parameters not listed.
function Read-Parameter([string] $Name) {
    $texts = Split-Heading (Read-Page $Name)['Parameters'] '###'
    foreach ($link in [regex]::Matches($texts[''], '\]\(([\w-]+)\.md\)')) {
        (Read-Parameter $link.Groups[1].Value).GetEnumerator() | ForEach-Object { $texts[$_.Key] ??= $_.Value }
    }
    $texts
}

function ConvertTo-Command([CmdletInfo] $Command) {
    $sections = Read-Page $Command
    $synopsis, $description = $sections[''] -replace '^# .+\s+' -split '\n\s*\n', 2
    $texts = Read-Parameter $Command
    $texts['-WhatIf'] ??= 'Shows what would happen, and does none of it.'
    $texts['-Confirm'] ??= 'Asks before acting.'
    $examples = Split-Heading $sections['Examples'] '###'
    $isOwn = { $_.Name -notin [Cmdlet]::CommonParameters }
    $describe = { ConvertTo-Parameter $_ $texts["-$($_.Name)"] }

    '<command:command><command:details>'
    "<command:name>$Command</command:name><command:verb>$($Command.Verb)</command:verb>"
    "<command:noun>$($Command.Noun)</command:noun><maml:description>$(ConvertTo-Paragraph $synopsis)</maml:description>"
    "</command:details><maml:description>$(ConvertTo-Paragraph $description)</maml:description><command:syntax>"
    foreach ($set in $Command.ParameterSets) {
        "<command:syntaxItem><maml:name>$Command</maml:name>"
        $set.Parameters.Where($isOwn).ForEach($describe)
        '</command:syntaxItem>'
    }
    '</command:syntax><command:parameters>'
    $Command.ParameterSets.Parameters.Where($isOwn) | Sort-Object Name -Unique | ForEach-Object $describe
    '</command:parameters><command:returnValues>'
    foreach ($type in $Command.OutputType) {
        "<command:returnValue><dev:type><maml:name>$($type.Name)</maml:name></dev:type></command:returnValue>"
    }
    '</command:returnValues><command:examples>'
    @($examples.Keys) -ne '' | ForEach-Object { ConvertTo-Example $_ $examples[$_] }
    '</command:examples></command:command>'
}

$commands = Get-Command -Module PerfOps | ForEach-Object { ConvertTo-Command $_ }
$maml = 'http://schemas.microsoft.com/maml'
$help = [xml] ("<helpItems schema='maml' xmlns='http://msh' xmlns:maml='$maml/2004/10'" +
    " xmlns:command='$maml/dev/command/2004/10' xmlns:dev='$maml/dev/2004/10'>$commands</helpItems>")

# Get-Help looks beside the assembly last, and does so in every language.
$help.Save((Join-Path $root 'module/bin/PerfOps.Cmdlets.dll-Help.xml'))
