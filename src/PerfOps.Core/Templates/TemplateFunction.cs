namespace PerfOps.Templates;

/// <summary>A function that placeholders can call.</summary>
/// <param name="Usage">The sentence for a call with the wrong arguments.</param>
/// <param name="Bind">Checks the arguments that are constant, and gives what computes the value.</param>
internal sealed record TemplateFunction(
    string Name,
    int MinArguments,
    int MaxArguments,
    string Usage,
    Func<ValueLookup[], Func<ITemplateContext, object?>> Bind
)
{
    public const int Many = int.MaxValue;

    /// <summary>Whether the same arguments always give the same value.</summary>
    public bool IsPure { get; init; } = true;

    /// <summary>Whether its first argument is a secret, whatever its name.</summary>
    public bool TakesKey { get; init; }

    /// <summary>A function of one value.</summary>
    public static TemplateFunction OfOne(string name, Func<object, object> compute) =>
        new(name, 1, 1, $"Give {name} one value. Join several, as in {{{{{name} (join ':' a b)}}}}", arguments =>
        {
            var only = arguments[0];
            return scope => compute(only.Value(scope));
        });
}
