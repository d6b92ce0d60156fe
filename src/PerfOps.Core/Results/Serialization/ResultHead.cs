using System.Buffers;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace PerfOps.Results;

/// <summary>What tells a result's test, time and machine. Its file has all that before the first measurement.</summary>
/// <param name="Runs">Only the first is there.</param>
internal sealed record ResultHead(
    int FormatVersion,
    string Name,
    IReadOnlyList<RunHead> Runs,
    DateTimeOffset? PinnedAt = null
)
{
    private const int FirstBlockBytes = 32 * 1024;
    private const int MaxHeadBytes = 16 * 1024 * 1024;

    [JsonIgnore]
    public RunHead Run => Runs[0];

    /// <summary>Equal for results of one test, which has one name and one load.</summary>
    [JsonIgnore]
    public (string Name, string? Load) Test => (Name, Run.Workload?.LoadFingerprint);

    [JsonIgnore]
    public bool HasStartingLevels { get; private init; }

    private static ReadOnlySpan<byte> FirstSeries => "\n      \"series\": ["u8;

    private static ReadOnlySpan<byte> Closing => "]}]}"u8;

    public static ResultHead Of(PerfResult result)
    {
        var run = result.Data.Runs[0];
        RunHead head = new(run.Environment, run.Id, result.StartedAt, run.Workload);
        return new ResultHead(result.Data.FormatVersion, result.Name, [head], result.PinnedAt)
        {
            HasStartingLevels = result.Data.StartingLevels is not null,
        };
    }

    /// <summary>Reads the start of a file, up to its first series.</summary>
    /// <returns>Null unless it starts and ends as PerfOps writes one, so that it has to be read whole.</returns>
    public static ResultHead? TryRead(FileStream file)
    {
        for (var size = FirstBlockBytes; size <= MaxHeadBytes && EndsWhole(file); size *= 4)
        {
            var buffer = ArrayPool<byte>.Shared.Rent(size + Closing.Length);
            try
            {
                var block = buffer.AsSpan(0, RandomAccess.Read(file.SafeFileHandle, buffer.AsSpan(0, size), 0));
                if (block.IndexOf(FirstSeries) is >= 0 and var cut)
                {
                    var length = cut + FirstSeries.Length;
                    Closing.CopyTo(buffer.AsSpan(length));
                    return Parse(buffer.AsSpan(0, length + Closing.Length));
                }

                if (block.Length < size)
                {
                    break;
                }
            }
            finally
            {
                ArrayPool<byte>.Shared.Return(buffer);
            }
        }

        return null;
    }

    private static bool EndsWhole(FileStream file)
    {
        Span<byte> end = stackalloc byte[4];
        var count = RandomAccess.Read(file.SafeFileHandle, end, Math.Max(0, file.Length - end.Length));
        return end[..count].TrimEnd("\r\n"u8).EndsWith("\n}"u8);
    }

    private static ResultHead? Parse(Span<byte> json)
    {
        var hasLevels = json.IndexOf("\n  \"startingLevels\""u8) >= 0;

        // The findings are most of the text and no part of the head, so the runs are moved up over them.
        if (
            json.IndexOf("\n  \"checks\""u8) is > 0 and var findings
            && json.IndexOf("\n  \"runs\""u8) is var runs
            && runs > findings
        )
        {
            json[runs..].CopyTo(json[findings..]);
            json = json[..(json.Length - runs + findings)];
        }

        try
        {
            // A program that has sorted the keys has put some of the head after the series.
            var isInOrder = json[..Math.Min(json.Length, 32)].IndexOf("\"formatVersion\""u8) >= 0;
            var head = isInOrder ? JsonSerializer.Deserialize(json, ResultJsonContext.Default.ResultHead) : null;
            return head is { FormatVersion: ResultData.CurrentFormatVersion, Runs: [not null] }
                ? head with
                {
                    HasStartingLevels = hasLevels,
                }
                : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
