namespace PerfOps.Parameters;

/// <summary>Marks a parameter that names a file, or several, which are resolved from PowerShell's location.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class NamesFileAttribute : Attribute;
