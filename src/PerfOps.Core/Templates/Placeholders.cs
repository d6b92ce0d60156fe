using System.Globalization;

namespace PerfOps.Templates;

/// <summary>The placeholders that need no feed, and that work whatever a plan names its variables.</summary>
internal static class Placeholders
{
    private const string Letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";
    private const string RangeUsage = "Write the lowest and the highest number, as in {{rand_int 1 100}}";
    private const string LengthUsage = "Write the length, as in {{rand_string 10}}";
    private const int MaxLength = 10_000_000;

    public static readonly TemplateFunction[] Functions =
    [
        // Never seeded: a repeated id would collide with what an earlier run created.
        Bare("uuid", _ => Guid.NewGuid()),
        Bare("timestamp", scope =>
            scope.Now.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture)
        ),
        new("rand_int", 2, 2, RangeUsage, RandomInteger) { IsPure = false },
        new("rand_string", 1, 1, LengthUsage, RandomText) { IsPure = false },
        Bare("user_number", scope => scope.User),
        Bare("iteration_number", scope => scope.Number),
    ];

    public static readonly string[] Names = [.. Functions.Select(function => function.Name)];

    private static TemplateFunction Bare(string name, Func<ITemplateContext, object?> compute) =>
        new(name, 0, 0, $"Write {{{{{name}}}}} with nothing after it", _ => compute) { IsPure = false };

    private static Func<ITemplateContext, object?> RandomInteger(ValueLookup[] arguments)
    {
        var lowest = arguments[0].As(value => Whole(value, long.MinValue, long.MaxValue, RangeUsage));
        var highest = arguments[1].As(value => Whole(value, long.MinValue, long.MaxValue - 1, RangeUsage));
        object Draw(ITemplateContext scope)
        {
            var (low, high) = (lowest(scope), highest(scope));
            return low <= high ? scope.Random.NextInt64(low, high + 1) : throw new TemplateRenderException(RangeUsage);
        }

        if (Array.TrueForAll(arguments, argument => argument.Constant is not null))
        {
            Draw(new StandInContext(""));
        }

        return Draw;
    }

    private static Func<ITemplateContext, object?> RandomText(ValueLookup[] arguments)
    {
        var length = arguments[0].As(value => (int)Whole(value, 1, MaxLength, LengthUsage));
        return scope => scope.Random.GetString(Letters, length(scope));
    }

    private static long Whole(object value, long min, long max, string usage) =>
        long.TryParse(Escapes.None(value), NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var number)
        && number >= min
        && number <= max
            ? number
            : throw new TemplateRenderException(usage);
}
