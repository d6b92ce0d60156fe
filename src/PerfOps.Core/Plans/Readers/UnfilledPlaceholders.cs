using PerfOps.Parsing;
using PerfOps.Templates;

namespace PerfOps.Plans.Readers;

/// <summary>
/// Warns of the placeholders that stand where nothing fills them in, such as in a feed's row or an argument's name. It
/// goes by what the readers have read, so it covers the keys of every protocol.
/// </summary>
internal static class UnfilledPlaceholders
{
    private static readonly string[] SendingKeys = ["Setup", "Scenarios", "Teardown", "Queue", "Watch"];

    // These name series, and a step's default name holds the placeholders of its path.
    private static readonly string[] LabelKeys = ["Name", "Thresholds", "Parameters"];

    /// <summary>For when the whole plan has been read.</summary>
    public static void Report(PlanContext context)
    {
        // A fault keeps the rest of its step from being read.
        if (context.Diagnostics.Errors.Count > 0)
        {
            return;
        }

        var texts = SendingKeys.SelectMany(key => TextsIn(context.Setting(key)?.Node, isData: false)).ToList();
        var written = texts.ToHashSet<DataNode>(ReferenceEqualityComparer.Instance);

        // A reader may read a copy of a part of a text, such as a condition's value, which is known only by its line.
        var read = context.Templates.FilledIn.ToLookup(one => written.Contains(one.Text));
        var readWhole = read[true].Select(one => one.Text).ToHashSet(ReferenceEqualityComparer.Instance);
        var readInParts = read[false].Select(one => (one.Text.At, one.Name)).ToHashSet();
        var unread = texts
            .Where(text => !readWhole.Contains(text))
            .SelectMany(text => PlaceholderSyntax.NamesIn(text.Text).Select(name => (text.At, Name: name)))
            .Where(placeholder => !readInParts.Contains(placeholder));
        foreach (var (at, name) in unread.DistinctBy(placeholder => placeholder.Name))
        {
            var shown = PlaceholderSyntax.WithoutKeys(name);
            var problem = $"{{{{{shown}}}}} is not filled in at this place, so it is used as it stands.";
            context.Diagnostics.Warn(at.Error(problem).Message);
        }
    }

    /// <param name="isData">Whether the keys are the user's own, as those of a feed's row are.</param>
    private static IEnumerable<ScalarNode> TextsIn(DataNode? node, bool isData) =>
        node switch
        {
            MapNode map => map
                .Entries.Where(entry => isData || !LabelKeys.Contains(entry.Key, StringComparer.OrdinalIgnoreCase))
                .SelectMany(entry =>
                    TextsIn(entry.Value, isData || entry.Key.ToUpperInvariant() is "FEED" or "OPTION" or "HEADERS")
                        .Prepend(new ScalarNode(entry.At, ScalarKind.Text, entry.Key))
                ),
            ListNode list => list.Items.SelectMany(item => TextsIn(item, isData)),
            ScalarNode { Kind: ScalarKind.Text } scalar => [scalar],
            _ => [],
        };
}
