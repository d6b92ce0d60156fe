namespace PerfOps.Formats.Results.NBomber;

/// <summary>
/// NBomber's CSV report: a row for each step, and one of "global information" for each scenario as a whole.
/// </summary>
internal static class NBomberCsvFormat
{
    private static readonly string[] Names = ["scenario", "step_name", "request_count", "test_suite", "test_name"];
    private static readonly string[] Statistics =
    [
        "min",
        "mean",
        "max",
        "50_percent",
        "75_percent",
        "95_percent",
        "99_percent",
        "std_dev",
    ];

    public static bool Recognises(ResultSource source) => source.IsTable(4, Names);

    public static void Read(ResultSource source, ResultDraft result)
    {
        var rows = SummaryRow.ReadAll(source, Names);
        NBomberReport.Write(
            result,
            rows.ConvertAll(row => new NBomberStep(
                row.Required("scenario"),
                row.Required("step_name"),
                Figures(row),
                row.At
            )),
            rows.FirstOrDefault()?.Text("test_name"),
            rows.Select(row => row.Text("duration"))
        );
    }

    // Version 6 puts ok_ and fail_ before the names. Before that, the figures were those of the successes.
    private static SummaryStatistics Figures(SummaryRow row)
    {
        IEnumerable<(string, double?)> Latency(params string[] prefixes) =>
            Statistics.Select(name =>
                (
                    char.IsDigit(name[0]) ? "p" + name[..2] : name.Replace("_", "", StringComparison.Ordinal),
                    row.Amount([.. prefixes.Select(prefix => prefix + name)])
                )
            );

        var figures = SummaryStatistics.Counted(row.Amount("request_count"), row.Amount("failed"), rate: null);
        figures["rps"] = row.Amount("ok_rps", "rps");
        figures["failed_rps"] = row.Amount("fail_rps");
        if (figures["ok"] != 0)
        {
            figures.SetLatency(Latency("ok_", ""));
        }

        if (figures["failed"] > 0)
        {
            figures.SetLatency(Latency("fail_"), ofFailures: true);
        }

        // The sizes are zero when the scenario reported none.
        foreach (var name in Statistics[..3].Where(_ => row.Amount("data_transfer_max_kb") > 0))
        {
            figures[$"size_{name}"] = row.Amount($"data_transfer_{name}_kb") * 1024;
        }

        return figures;
    }
}
