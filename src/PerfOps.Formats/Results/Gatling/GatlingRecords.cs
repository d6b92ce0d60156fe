namespace PerfOps.Formats.Results.Gatling;

/// <summary>Gathers the records of Gatling's log, text or binary. Times are in milliseconds since 1970.</summary>
internal sealed class GatlingRecords(ResultDraft result)
{
    /// <summary>Parts a group from what is within it, as in Gatling's own reports.</summary>
    public const string PathSeparator = " / ";

    private const string NotSent = "(not sent)";
    private const int MaxNameLength = 500;
    private const int MaxAssertions = 1000;

    // Earlier versions number the choices in an assertion as their compiler happened to.
    private static readonly Version FirstWithFixedAssertions = new(3, 6);

    private readonly RequestLog requests = new(result);
    private readonly Dictionary<string, SeriesDraft> byOwnName = [];
    private readonly List<GatlingAssertion?> assertions = [];
    private long crashes;

    /// <summary>Gatling's own, such as 3.13.5.</summary>
    public string Version { get; set; } = "";

    public static string GroupName(string path) => $"{path} (group)";

    /// <param name="groups">The path of its groups; empty when it is in none.</param>
    /// <returns>False when its times are impossible.</returns>
    public bool AddRequest(ReadOnlySpan<char> groups, ReadOnlySpan<char> name, double start, double end, bool succeeded)
    {
        if (!RequestLog.IsDuration(end - start))
        {
            return false;
        }

        var label = groups.IsEmpty ? name : string.Concat(groups, PathSeparator, name);
        var series = requests.Add(label, end - start, succeeded, [], end);
        if (byOwnName.Count < RequestLog.MaxSeries && name.Length <= MaxNameLength)
        {
            byOwnName.GetAlternateLookup<ReadOnlySpan<char>>().TryAdd(name, series);
        }

        return true;
    }

    /// <param name="milliseconds">The sum of its requests' times, which Gatling reports for a group by default.</param>
    /// <returns>False when that time is impossible.</returns>
    public bool AddGroup(string path, double milliseconds, bool succeeded)
    {
        if (!RequestLog.IsDuration(milliseconds))
        {
            return false;
        }

        requests.AddSubset(GroupName(path), milliseconds, succeeded, [])?.Kind = SeriesKind.Group;
        return true;
    }

    /// <summary>
    /// A request that could not be built. The message starts with its name, and may go on to quote a secret.
    /// </summary>
    public void AddCrash(ReadOnlySpan<char> message)
    {
        var name = message[..Math.Max(0, message.IndexOf(": "))];
        var isKnown = byOwnName.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out var series);
        (isKnown ? series! : requests.SeriesOf(NotSent)).Fail("Gatling could not send it");
        crashes++;
    }

    public void AddAssertion(byte[] pickled) =>
        assertions.Add(assertions.Count < MaxAssertions ? GatlingAssertion.Read(pickled) : null);

    public void Finish()
    {
        requests.Finish();
        if (crashes > 0)
        {
            result.Warn(
                $"Gatling could not send {NumberFormat.Plural(crashes, "request")}. "
                    + "Each counts as failed here, though Gatling's own figures leave it out."
            );
        }

        if (assertions.Count > 0)
        {
            JudgeAssertions();
        }
    }

    private void JudgeAssertions()
    {
        var release = string.Join('.', Version.Split('.').Take(2));
        var isReadable = System.Version.TryParse(release, out var number) && number >= FirstWithFixedAssertions;
        var readable = isReadable ? assertions.OfType<GatlingAssertion>().ToList() : [];
        var figures = result.Build();
        result.Checks.AddRange(readable.SelectMany(assertion => assertion.Judge(figures)));
        if (assertions.Count - readable.Count is > 0 and var unread)
        {
            var reason = new CheckReason.ToolCheck(
                $"{NumberFormat.Plural(unread, "assertion")} of Gatling's could not be judged from its log. "
                    + "State the same limits as rules."
            );
            result.Checks.Add(
                new CheckRow(SeriesSummary.TotalName, "Gatling's assertions", CheckVerdict.Fail, reason, advisory: true)
            );
        }
    }
}
