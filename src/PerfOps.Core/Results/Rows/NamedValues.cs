using System.Collections.ObjectModel;

namespace PerfOps.Results;

/// <summary>A row's table of values, which reads as its contents where a cell or a line needs text.</summary>
internal sealed class NamedValues<T>(IDictionary<string, T> values) : ReadOnlyDictionary<string, T>(values)
{
    public override string ToString() =>
        string.Join("; ", this.Select(pair => FormattableString.Invariant($"{pair.Key}={pair.Value}")));
}
