# This file runs on every import, so it calls .NET directly where a cmdlet would first have to load its own module.
$bin = [System.IO.Path]::Combine($PSScriptRoot, 'bin')
$loaderPath = [System.IO.Path]::Combine($bin, 'PerfOps.Loader.dll')
if (-not [System.IO.File]::Exists($loaderPath)) {
    throw 'PerfOps has not been built. Run build.ps1 in its folder, then import it again.'
}

$loader = [System.Reflection.Assembly]::LoadFile($loaderPath).GetType('PerfOps.Loader.ModuleLoadContext')
$core = $loader::Open($bin, 'PerfOps.Core')
$cmdlets = $loader::Open($bin, 'PerfOps.Cmdlets')

# PowerShell passes over an assembly that it has imported before, so after Import-Module -Force the cmdlets would be
# gone. Importing the module that it gives back brings them in either way. The core has no cmdlets; importing it lets
# scripts name its public types.
Import-Module -ModuleInfo (Import-Module -Assembly $core, $cmdlets -PassThru)

# Naming the cmdlet by its type spares loading the module that it is in.
$update = [System.Management.Automation.CmdletInfo]::new('Update-TypeData', [Microsoft.PowerShell.Commands.UpdateTypeDataCommand, Microsoft.PowerShell.Commands.Utility])
$typeData = $cmdlets.GetType('PerfOps.Values.ResultSerializer')::TypeData +
    $cmdlets.GetType('PerfOps.Values.MessageBody')::TypeData
& $update -TypeData $typeData -Force
