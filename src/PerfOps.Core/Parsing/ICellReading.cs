namespace PerfOps.Parsing;

/// <summary>What the cells of a CSV file mean, which only the whole of each column tells.</summary>
internal interface ICellReading
{
    /// <summary>What it had to assume. It is known once every row has been observed.</summary>
    IEnumerable<string> Warnings { get; }

    void Observe(CsvRow row);

    /// <summary>Changes the row itself. Every row must have been observed first.</summary>
    CsvRow Rewrite(CsvRow row);
}
