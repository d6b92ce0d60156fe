namespace PerfOps.Templates;

/// <summary>What a template can ask of the iteration that it is filled in for.</summary>
internal interface ITemplateContext
{
    int User { get; }

    long Number { get; }

    Random Random { get; }

    DateTimeOffset Now { get; }

    /// <summary>A feed's column or an extracted value; null when there is none.</summary>
    object? Variable(string name);
}
