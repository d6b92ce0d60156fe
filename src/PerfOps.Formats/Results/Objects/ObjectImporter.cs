using PerfOps.Formats.Importing;
using PerfOps.Parsing;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Formats.Results.Objects;

/// <summary>
/// Makes a result of objects that come one at a time. With a status, each is a request; without, a sample.
/// </summary>
internal sealed class ObjectImporter(string name, bool hasStatus)
{
    private readonly ResultDraft result = new(name, "The pipeline");
    private readonly Dictionary<string, SampleUnit> units = [];
    private readonly HashSet<string> names = [];
    private long count;

    public void Add(ObjectRow row)
    {
        var at = new Location($"object {NumberFormat.Count(++count)}");
        var unit = row.Unit is null
            ? null
            : units.GetValueOrDefault(row.Unit) ?? (units[row.Unit] = SampleUnit.Parse(row.Unit));
        if (
            row.Value?.Number is not { } value
            || unit is null
            || (unit.IsTime && !RequestLog.IsDuration(value * unit.Scale))
            || (hasStatus && row.Status is null)
        )
        {
            result.Skip(
                at,
                unit is null ? "it has no unit. Give -Unit."
                    : hasStatus && row.Status is null ? "it has no status."
                    : "its value is missing, no number with a point for decimals, or a negative time."
            );
            return;
        }

        var series = result.Series(Bounded(row.Series ?? result.Name), row.Run ?? "");
        if (!hasStatus)
        {
            series.Sample(value, unit, at);
            return;
        }

        series.IsBenchmark = false;
        var isFlag = bool.TryParse(row.Status, out var succeeded);
        series.Request(
            unit.IsTime
                ? value * unit.Scale
                : throw at.Error($"a request with a status needs a time, and '{row.Unit}' is none."),
            isFlag ? succeeded : row.Status is ['1' or '2' or '3', >= '0' and <= '9', >= '0' and <= '9'],
            isFlag ? "" : row.Status
        );
    }

    public PerfResult Build() => result.Build();

    private string Bounded(string series)
    {
        if (names.Contains(series) || (names.Count < RequestLog.MaxSeries && names.Add(series)))
        {
            return series;
        }

        result.Warn(RequestLog.TooManyNames);
        return RequestLog.OtherName;
    }
}
