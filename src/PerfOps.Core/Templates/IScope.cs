namespace PerfOps.Templates;

/// <summary>What a template can ask of the iteration that it is filled in for.</summary>
internal interface IScope
{
    int User { get; }

    long Number { get; }

    Random Random { get; }

    DateTimeOffset Now { get; }

    /// <summary>A feed's column or an extracted value; null when there is none.</summary>
    object? Variable(string name);
}

/// <summary>A number, list or object that stays one when it fills a whole JSON value.</summary>
internal sealed record JsonText(string Text)
{
    public override string ToString() => Text;
}

/// <summary>A request that cannot be built. The message holds no value, since any may be a secret.</summary>
internal sealed class UnbuildableException(string message) : Exception(message);
