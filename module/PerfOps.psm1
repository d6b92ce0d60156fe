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

# See ResultTransport.cs.
$resultType = $core.GetType('PerfOps.Results.PerfResult')
$transport = $cmdlets.GetType('PerfOps.Binding.ResultTransport')
$payload = [System.Management.Automation.Runspaces.CodePropertyData]::new('PerfOpsData', $transport.GetMethod('Pack'))
$payload.IsHidden = $true

$live = [System.Management.Automation.Runspaces.TypeData]::new($resultType.FullName)
$live.Members.Add($payload.Name, $payload)
$live.SerializationDepth = 2
$live.DefaultDisplayPropertySet = [System.Management.Automation.Runspaces.PropertySetData]::new(
    [string[]] ('Name', 'Verdict', 'Summary', 'Status', 'Total', 'Warnings'))
$live.TypeConverter = $cmdlets.GetType('PerfOps.Binding.ResultTransport+Reviver')

$deserialised = [System.Management.Automation.Runspaces.TypeData]::new("Deserialized.$($resultType.FullName)")
$deserialised.TargetTypeForDeserialization = $resultType

Update-TypeData -TypeData $live, $deserialised -Force
