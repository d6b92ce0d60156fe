namespace PerfOps.Reports.Model;

internal enum ColumnKind
{
    Text,
    Number,
    Verdict,

    /// <summary>A sentence, which a narrow output may leave out.</summary>
    Note,
}
