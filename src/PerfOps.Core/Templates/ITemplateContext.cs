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

    /// <summary>Notes the latest value that one place of the plan has computed from a secret, to mask it.</summary>
    void KeepSecret(object place, object? value) { }
}
