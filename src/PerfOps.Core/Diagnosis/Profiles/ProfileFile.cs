using System.IO.Compression;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using PerfOps.Parsing;
using PerfOps.Storage;

namespace PerfOps.Diagnosis.Profiles;

/// <summary>Opens another profiler's file: pprof, speedscope, collapsed stacks or V8's .cpuprofile.</summary>
internal static partial class ProfileFile
{
    private const int HeadBytes = 4096;

    // py-spy, async-profiler and Go all take a hundred samples a second unless they are told otherwise.
    private const double UsualSampleMs = 10;

    public static double? MillisecondsIn(string? unit) =>
        unit switch
        {
            "nanoseconds" => 1e-6,
            "microseconds" => 1e-3,
            "milliseconds" => 1,
            "seconds" => 1e3,
            _ => null,
        };

    /// <param name="warn">Is told what had to be assumed.</param>
    /// <returns>Null when the file is no profile.</returns>
    public static List<StackSample>? TryRead(string path, Action<string> warn)
    {
        var name = Path.GetFileName(path);
        double AssumeUnit()
        {
            warn($"{name} counts samples, and does not say how long one is. Each was taken for {UsualSampleMs} ms.");
            return UsualSampleMs;
        }

        var head = new byte[HeadBytes];
        using (var start = Open(path))
        {
            head = head[..start.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
        }

        byte[] Bytes()
        {
            using var file = Open(path);
            return TextFile.ReadBytes(file, name, ReadLimits.MaxTextBytes);
        }

        // A field's number 1 with a whole number is a byte that no text has, and that every such profile has early.
        if (head.Contains((byte)0x08))
        {
            return PprofProfile.TryRead(Bytes(), name);
        }

        var opening = (TextFile.WideEncodingOf(head) ?? Encoding.UTF8).GetString(head).TrimStart('\uFEFF').TrimStart();
        string Text() => TextFile.From(Bytes(), name, warn);
        return JsonStart().IsMatch(opening) ? ReadJson(Text(), name, AssumeUnit)
            : CollapsedStart().IsMatch(opening) ? ReadCollapsed(Text(), name, AssumeUnit())
            : null;
    }

    private static Stream Open(string path)
    {
        var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        var isPacked = file.ReadByte() == 0x1F && file.ReadByte() == 0x8B;
        file.Position = 0;
        return isPacked ? new GZipStream(file, CompressionMode.Decompress) : file;
    }

    private static List<StackSample> ReadJson(string text, string name, Func<double> assumeUnit)
    {
        try
        {
            using var document = JsonDocument.Parse(text);
            var root = document.RootElement;
            return root.TryGetProperty("nodes", out _)
                ? [.. V8Profile.Samples(root).Select(sample => sample with { Kind = SampleKind.Busy })]
                : SpeedscopeProfile.Read(root, assumeUnit);
        }
        catch (Exception error)
            when (error
                    is JsonException
                        or InvalidOperationException
                        or KeyNotFoundException
                        or FormatException
                        or ArgumentException
            )
        {
            throw new PerfOpsException($"{name} starts as a profile does, and is damaged or cut off.", error);
        }
    }

    private static List<StackSample> ReadCollapsed(string text, string name, double unit)
    {
        var frames = new Dictionary<string, ProfileFrame>();
        ProfileFrame FrameOf(string frame) =>
            frames.TryGetValue(frame, out var known) ? known : frames[frame] = ForeignFrames.Of(frame);

        var samples = new List<StackSample>();
        foreach (
            var (index, line) in text.ReplaceLineEndings("\n")
                .Split('\n', StringSplitOptions.TrimEntries)
                .Index()
                .Where(one => one.Item.Length > 0)
        )
        {
            var space = line.LastIndexOf(' ');
            var count = Numbers.Parse(line.AsSpan(space + 1)) is >= 0 and < 1e15 and var number
                ? number
                : throw new Location(name, index + 1).Error("a stack must end in a space and its count of samples.");
            var stack = line[..Math.Max(0, space)].Split(';', StringSplitOptions.RemoveEmptyEntries);
            samples.Add(new StackSample(SampleKind.Busy, Array.ConvertAll(stack, FrameOf), count * unit));
        }

        return samples;
    }

    [GeneratedRegex("""^\{(?s:.*?)(speedscope\.app|"shared"\s*:\s*\{\s*"frames"|"callFrame"\s*:)""")]
    private static partial Regex JsonStart();

    // Each line ends in a count, and some line has several frames. A first line may be longer than what is looked at.
    [GeneratedRegex(
        @"\A(?![{""]|\[(?![^\]\r\n]*\];))(?>([^\r\n;]* [0-9]+[\r\n]+)*)[^\r\n;\t]+;[^\r\n\t]*"
            + @"([^;\s] [0-9]+(\r|\n|\z)|(?<=(;[^;\r\n]+){20})\z)"
    )]
    private static partial Regex CollapsedStart();
}
