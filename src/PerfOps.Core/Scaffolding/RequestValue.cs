namespace PerfOps.Scaffolding;

/// <summary>One value of a request, without the escapes of its place.</summary>
/// <param name="Name">For a segment of a path, the segment before it.</param>
internal readonly record struct RequestValue(ValuePlace Place, string Name, string Text);
