namespace PerfOps.Reports.Model;

/// <summary>What a column holds, which decides how it is aligned and marked.</summary>
internal enum ColumnKind
{
    Text,
    Number,
    Verdict,

    /// <summary>A sentence, which a narrow output may leave out.</summary>
    Note,
}
