namespace PerfOps.Parsing;

/// <summary>Gathers the faults of a document, so that all of them can be reported at once.</summary>
internal sealed class DiagnosticBag
{
    private readonly List<string> errors = [];
    private readonly List<string> warnings = [];

    public IReadOnlyList<string> Errors => [.. errors.Distinct()];

    public IReadOnlyList<string> Warnings => [.. warnings.Distinct()];

    public void Add(PerfOpsException error) => errors.Add(error.Message);

    public void Warn(string warning) => warnings.Add(warning);

    /// <summary>The value, or nothing when reading it finds a fault.</summary>
    public T? Try<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (PerfOpsException error)
        {
            Add(error);
            return default;
        }
    }

    public void Attempt(Action work) =>
        Try(() =>
        {
            work();
            return true;
        });

    /// <summary>The items that could be read.</summary>
    public List<T> Each<T>(Field? list, Func<Field, T?> read)
        where T : class => [.. (list?.Items() ?? []).Select(item => Try(() => read(item))).OfType<T>()];

    /// <summary>The entries of a map that could be read.</summary>
    public List<T> EachEntry<T>(Field? map, Func<MapEntry, Field, T> read)
        where T : class =>
        [.. (Try(() => map?.Entries()) ?? []).Select(pair => Try(() => read(pair.Entry, pair.Value))).OfType<T>()];

    public void ThrowIfAny()
    {
        if (errors.Count > 0)
        {
            throw new PerfOpsException(string.Join('\n', Errors));
        }
    }
}
