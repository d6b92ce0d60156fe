using PerfOps.Protocols.Grpc.Protobuf;

namespace PerfOps.Diagnosis.Profiles;

/// <summary>Reads a profile of time in pprof's format. The numbers are those of its fields in profile.proto.</summary>
internal static class PprofProfile
{
    /// <returns>Null when the bytes are no such profile.</returns>
    public static List<StackSample>? TryRead(ReadOnlyMemory<byte> bytes, string source)
    {
        try
        {
            var profile = WireReader.Fields(bytes).ToLookup(field => field.Number);
            var texts = profile[6].Select(field => field.Text).ToList();
            return texts is ["", ..] && profile.Contains(1) ? Read(profile, texts, source) : null;
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    private static ILookup<int, WireField> Parts(WireField message) =>
        WireReader.Fields(message.Bytes).ToLookup(field => field.Number);

    private static ulong Number(ILookup<int, WireField> parts, int field) => parts[field].LastOrDefault().Bits;

    private static List<ulong> Numbers(ILookup<int, WireField> parts, int field) =>
        [
            .. parts[field]
                .SelectMany(one =>
                    one.Type == WireType.LengthDelimited ? WireReader.Unpack(one, WireType.Varint) : [one]
                )
                .Select(one => one.Bits),
        ];

    private static List<StackSample> Read(ILookup<int, WireField> profile, List<string> texts, string source)
    {
        string Text(ILookup<int, WireField> parts, int field) =>
            Number(parts, field) is var index && index < (ulong)texts.Count
                ? texts[(int)index]
                : throw new InvalidDataException();

        var units = profile[1].Select(type => ProfileFile.MillisecondsIn(Text(Parts(type), 2))).ToList();
        var column = units.FindLastIndex(unit => unit is not null);
        if (column < 0)
        {
            throw new PerfOpsException(
                $"{source} is a profile with no times in it. Record a profile of the processor."
            );
        }

        var functions = profile[5]
            .Select(Parts)
            .DistinctBy(parts => Number(parts, 1))
            .ToDictionary(
                parts => Number(parts, 1),
                parts => ForeignFrames.Of(Text(parts, 2), Text(parts, 4), (long)Number(parts, 5))
            );

        // A location has a line for each function that was inlined there. Those, and a sample's locations, start
        // inside.
        var locations = profile[4]
            .Select(Parts)
            .DistinctBy(parts => Number(parts, 1))
            .ToDictionary(
                parts => Number(parts, 1),
                parts =>
                    parts[4]
                        .Select(line => functions.GetValueOrDefault(Number(Parts(line), 1)))
                        .OfType<ProfileFrame>()
                        .ToList()
            );
        return
        [
            .. from sample in profile[2].Select(Parts)
            let frames = Numbers(sample, 1).SelectMany(id => locations.GetValueOrDefault(id, [])).Reverse()
            let value = (long)Numbers(sample, 2).ElementAtOrDefault(column)
            where value > 0
            select new StackSample(SampleKind.Busy, [.. frames], value * units[column]!.Value),
        ];
    }
}
