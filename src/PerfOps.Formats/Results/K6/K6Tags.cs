namespace PerfOps.Formats.Results.K6;

/// <summary>
/// Numbers the tags of a log's points and their values, so that all the tags of a point make one short key. A value is
/// kept from its first point on or never, so the points of a kept value are always complete.
/// </summary>
internal sealed class K6Tags(ResultDraft result)
{
    /// <summary>In a key, each tag has a place, which holds one of these or the number of a kept value.</summary>
    public const char Absent = '\0';
    public const char NotKept = '\u0001';

    public const int MaxTags = 64;

    private const int MaxValues = 200;

    // A URL often holds an id, and must not use up the room for the names that a script gives.
    private const int MaxUrls = 20;

    private readonly List<Tag> tags = [];
    private readonly Dictionary<string, int> places = [];
    private readonly char[] key = new char[MaxTags];

    /// <summary>The tags that were added since the last <see cref="Clear"/>.</summary>
    public ReadOnlySpan<char> Key => key.AsSpan().TrimEnd(Absent);

    public void Clear() => Array.Clear(key);

    public void Add(ReadOnlySpan<char> name, ReadOnlySpan<char> value)
    {
        if (!value.IsEmpty && PlaceOf(name) is { } place)
        {
            key[place] = tags[place].NumberOf(value);
        }
    }

    /// <summary>Keeps a value that no point has had yet, before others take up the room.</summary>
    public void Reserve(string name, string value)
    {
        if (PlaceOf(name) is { } place)
        {
            tags[place].NumberOf(value);
        }
    }

    public string NameAt(int place) => tags[place].Name;

    public Dictionary<string, string> Describe(string ofGroup) =>
        ofGroup
            .Index()
            .Where(slot => slot.Item != Absent)
            .DistinctBy(slot => NameAt(slot.Index))
            .ToDictionary(slot => NameAt(slot.Index), slot => tags[slot.Index].Texts[slot.Item]);

    private int? PlaceOf(ReadOnlySpan<char> name)
    {
        if (places.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out var place))
        {
            return place;
        }

        if (places.Count == MaxTags || name.Length > K6Points.MaxTagLength)
        {
            result.Warn($"Its points have over {MaxTags} tags, and rules cannot name the later ones.");
            return null;
        }

        var text = name.ToString();
        places[text] = tags.Count;
        tags.Add(new Tag(text));
        return places[text];
    }

    private sealed class Tag(string name)
    {
        private readonly Dictionary<string, char> numbers = [];
        private int urls;

        public string Name { get; } = Secrets.SafeName(name);

        /// <summary>By their numbers.</summary>
        public List<string> Texts { get; } = ["", TagGroup.NotKept];

        public char NumberOf(ReadOnlySpan<char> value)
        {
            if (numbers.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(value, out var number))
            {
                return number;
            }

            var isUrl = value.Contains("://", StringComparison.Ordinal);
            var hasRoom = isUrl ? urls < MaxUrls && !value.Contains('?') : numbers.Count - urls < MaxValues;
            if (!hasRoom || value.Length >= K6Points.MaxTagLength)
            {
                return NotKept;
            }

            // Values that are masked alike would be pooled, so a value that needs a mask is not kept at all.
            var text = value.ToString();
            var isPlain = !SecretNames.IsSecretSetting(Name, text) && Secrets.SafeName(text) == text;
            urls += isUrl ? 1 : 0;
            numbers[text] = isPlain ? (char)Texts.Count : NotKept;
            Texts.AddRange(isPlain ? [text] : []);
            return numbers[text];
        }
    }
}
