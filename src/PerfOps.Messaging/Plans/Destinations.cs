using System.Globalization;
using System.Text.RegularExpressions;
using PerfOps.Parsing;
using PerfOps.Templates;

namespace PerfOps.Messaging.Plans;

/// <summary>Reads names of queues or topics, among which <c>orders-{1..3}</c> stands for three.</summary>
internal static partial class Destinations
{
    private const int Most = 100_000;

    public static List<string> Read(Field field, TemplateReader templates)
    {
        List<string> names =
        [
            .. field.Items().SelectMany(item => Expand(item, templates.ReadFixed(item).Trim())).Distinct(),
        ];

        if (names.Count is > 0 and <= Most)
        {
            return names;
        }

        throw field.Error("give from 1 to 100,000 destinations.");
    }

    public static string One(Field field, TemplateReader templates)
    {
        if (Read(field, templates) is not [var only])
        {
            throw field.Error("give one destination here.");
        }

        return only;
    }

    private static IEnumerable<string> Expand(Field item, string name)
    {
        if (Range().Match(name) is not { Success: true } range)
        {
            if (name.Length == 0 || name.Any(char.IsControl))
            {
                throw item.Error("a destination's name cannot be empty, or hold a control character.");
            }

            return [name];
        }

        var first = int.Parse(range.Groups[1].Value, CultureInfo.InvariantCulture);
        var last = int.Parse(range.Groups[2].Value, CultureInfo.InvariantCulture);

        if (last < first || last - first >= Most)
        {
            throw item.Error("the range must rise, and hold at most 100,000 numbers.");
        }

        return Enumerable
            .Range(first, last - first + 1)
            .Select(number =>
                name[..range.Index]
                + number.ToString(CultureInfo.InvariantCulture).PadLeft(range.Groups[1].Length, '0')
                + name[(range.Index + range.Length)..]
            );
    }

    [GeneratedRegex(@"\{([0-9]{1,9})\.\.([0-9]{1,9})\}")]
    private static partial Regex Range();
}
