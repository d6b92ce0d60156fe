namespace PerfOps.Results;

/// <summary>A row's own copy of a table of values, which reads as its contents where a cell needs text.</summary>
internal sealed class NamedValues<T>(IEnumerable<KeyValuePair<string, T>> values)
    : Dictionary<string, T>(values, (values as Dictionary<string, T>)?.Comparer)
{
    public override string ToString() =>
        string.Join("; ", this.Select(pair => FormattableString.Invariant($"{pair.Key}={pair.Value}")));
}
