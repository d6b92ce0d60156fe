namespace PerfOps.Formats.Plans.Requests;

/// <summary>A field of a form.</summary>
/// <param name="Value">Its text, or for an upload the file's name as the source gives it.</param>
internal sealed record BodyField(string Name, string Value, bool IsFile = false, string? ContentType = null);
