namespace PerfOps.Formats.Results.K6;

/// <summary>
/// A histogram for each metric and each combination of tags, in bounded memory. When they outgrow their budget, the
/// largest metric gives up the tag that has the most values.
/// </summary>
internal sealed class K6TagGroups(K6Tags tags)
{
    // In buckets, of which each takes about 30 bytes.
    private const int Budget = 400_000;

    // A group counts for more than its memory, since its tags are written out in every stored result.
    private const int GroupCost = 100;

    private readonly Dictionary<K6LoggedMetric, Groups> byMetric = [];
    private int size;

    /// <summary>Takes a point that has the present tags.</summary>
    public void Add(K6LoggedMetric metric, double value)
    {
        if (!byMetric.TryGetValue(metric, out var groups))
        {
            groups = new Groups();
            byMetric[metric] = groups;
        }

        var growth = groups.Add(tags.Key, metric.Scaled(value));
        size += growth;
        while (growth > 0 && size > Budget && Largest() is { } largest)
        {
            size -= largest.Size;
            largest.GiveUp(largest.DividingTags.MaxBy(tag => (tag.Values, tags.NameAt(tag.Place) == "url")).Place);
            size += largest.Size;
        }
    }

    public List<TaggedMetric> Build(double? seconds) =>
        [
            .. byMetric.Select(pair => new TaggedMetric(
                Secrets.SafeName(pair.Key.Name),
                pair.Key.Unit.Name,
                [.. pair.Value.ByKey.Select(group => new TagGroup(tags.Describe(group.Key), group.Value.Build()!))],
                pair.Key.Kind,
                seconds
            )),
        ];

    // Few rules are about one phase of a request, so the phases give way first.
    private static bool IsPhase(string metric) =>
        metric.StartsWith("http_req_", StringComparison.Ordinal)
        && metric is not ("http_req_duration" or "http_req_failed");

    private Groups? Largest() =>
        byMetric
            .Where(pair => pair.Value.CanShrink)
            .OrderByDescending(pair => pair.Value.Size * (IsPhase(pair.Key.Name) ? 8L : 1))
            .Select(pair => pair.Value)
            .FirstOrDefault();

    /// <summary>The histograms of one metric, by the keys of their tags.</summary>
    private sealed class Groups
    {
        private readonly List<int> givenUp = [];

        public Dictionary<string, SparseHistogramBuilder> ByKey { get; private set; } = [];

        public int Size { get; private set; }

        public bool CanShrink => ByKey.Count > 1;

        /// <summary>The tags that it still has, each with the number of its values.</summary>
        public IEnumerable<(int Place, int Values)> DividingTags =>
            from place in Enumerable.Range(0, ByKey.Keys.Max(key => key.Length)).Except(givenUp)
            select (place, ByKey.Keys.Select(key => key.ElementAtOrDefault(place)).Distinct().Count());

        /// <returns>By how much it has grown.</returns>
        public int Add(ReadOnlySpan<char> key, double value)
        {
            var before = Size;
            var values = GroupOf(key);
            Size -= values.BucketCount;
            values.Add(value);
            Size += values.BucketCount;
            return Size - before;
        }

        public void GiveUp(int place)
        {
            var before = ByKey;
            givenUp.Add(place);
            (ByKey, Size) = ([], 0);
            foreach (var (key, values) in before)
            {
                GroupOf(key).Add(values);
            }

            Size += ByKey.Values.Sum(values => values.BucketCount);
        }

        // A point that lacks a tag which was given up joins the others too, so that each step can leave fewer groups.
        private SparseHistogramBuilder GroupOf(ReadOnlySpan<char> whole)
        {
            Span<char> slots = stackalloc char[K6Tags.MaxTags];
            whole.CopyTo(slots);
            foreach (var place in givenUp)
            {
                slots[place] = K6Tags.NotKept;
            }

            ReadOnlySpan<char> key = slots.TrimEnd(K6Tags.Absent);
            var lookup = ByKey.GetAlternateLookup<ReadOnlySpan<char>>();
            if (!lookup.TryGetValue(key, out var values))
            {
                values = new SparseHistogramBuilder();
                lookup[key] = values;
                Size += GroupCost;
            }

            return values;
        }
    }
}
