namespace PerfOps.Templates;

/// <summary>Writes a value so that it is one value in its place, whatever it holds.</summary>
internal delegate string Escape(object value);
