namespace PerfOps.Templates;

/// <summary>Finds the value of one placeholder, or of one argument of a function, with its type.</summary>
/// <param name="Name">What stands between the braces, safe to show.</param>
/// <param name="Find">Gives null when there is no value.</param>
/// <param name="Variables">The names that it needs from a feed, an extraction or a script.</param>
internal sealed record ValueLookup(string Name, Func<ITemplateContext, object?> Find, IReadOnlyList<string> Variables)
{
    /// <summary>The value, when it is the same in every request.</summary>
    public object? Constant { get; private init; }

    /// <summary>Whether the value is a credential, or is computed from one.</summary>
    public bool IsSecret { get; init; }

    /// <summary>Whether its value only stands in for an environment variable that this host lacks.</summary>
    public bool IsStandIn { get; init; }

    /// <summary>Finds all the matches of an extraction, where <see cref="Find"/> gives the first.</summary>
    public Func<ITemplateContext, object?>? FindAll { get; init; }

    public static ValueLookup Of(string name, object value) => new(name, _ => value, []) { Constant = value };

    /// <exception cref="TemplateRenderException">There is none.</exception>
    public object Value(ITemplateContext scope) =>
        Find(scope) ?? throw new TemplateRenderException($"No value for {{{{{Name}}}}}");

    /// <exception cref="TemplateRenderException">There is none.</exception>
    public string Text(ITemplateContext scope) => Escapes.None(Value(scope));

    /// <exception cref="TemplateRenderException">There is no value.</exception>
    public IReadOnlyList<object?> Items(ITemplateContext scope) =>
        ListVariables.Items(FindAll?.Invoke(scope) ?? Value(scope));

    /// <summary>A reader of the value as another type. A constant is converted once, and so checked now.</summary>
    public Func<ITemplateContext, T> As<T>(Func<object, T> convert)
    {
        if (Constant is null)
        {
            return scope => convert(Value(scope));
        }

        var converted = convert(Constant);
        return _ => converted;
    }

    public override string ToString() => Name;
}
