using PerfOps.Text;

namespace PerfOps.Parsing;

/// <summary>Gathers the faults of a document, so that all of them can be reported at once.</summary>
internal sealed class DiagnosticBag
{
    private readonly List<string> errors = [];
    private readonly List<string> warnings = [];

    public IReadOnlyList<string> Errors => Masked(errors);

    public IReadOnlyList<string> Warnings => Masked(warnings);

    /// <summary>Gives the secrets of the document, which a message may have quoted before they were known.</summary>
    public Func<Secrets>? FindSecrets { get; set; }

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

    private List<string> Masked(List<string> messages)
    {
        var secrets = messages.Count == 0 ? null : FindSecrets?.Invoke();
        return [.. messages.Select(message => secrets?.RedactMessage(message) ?? message).Distinct()];
    }
}
