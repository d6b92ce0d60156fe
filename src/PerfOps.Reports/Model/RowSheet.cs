using PerfOps.Results;

namespace PerfOps.Reports.Model;

/// <summary>Rows with their values unformatted, for outputs that other programs compute on.</summary>
/// <param name="Rows">Each cell is null, text, a number, a flag, an enum or a time.</param>
internal sealed record RowSheet(string Title, IReadOnlyList<string> Columns, IReadOnlyList<object?[]> Rows)
{
    /// <summary>The columns are the rows' own properties, and then the result that each row is from.</summary>
    public static RowSheet Of<T>(string title, IEnumerable<PerfResult> results, Func<PerfResult, IEnumerable<T>> rows)
    {
        var properties = typeof(T).GetProperties().OrderBy(property => property.MetadataToken).ToList();
        return new RowSheet(
            title,
            [.. properties.Select(property => property.Name), "Result", "ResultStartedAt"],
            [
                .. results.SelectMany(result =>
                    rows(result)
                        .Select(row =>
                            (object?[])
                                [
                                    .. properties.Select(property => property.GetValue(row)),
                                    result.Name,
                                    result.StartedAt,
                                ]
                        )
                ),
            ]
        );
    }

    /// <summary>The rows of a result's series, those with findings first, and then its total.</summary>
    public static IEnumerable<SeriesRow> SeriesOf(PerfResult result) =>
        result.FindingsFirst(result.Series, row => row.Name).Append(result.Total);
}
