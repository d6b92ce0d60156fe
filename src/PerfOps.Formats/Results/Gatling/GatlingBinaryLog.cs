using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;

namespace PerfOps.Formats.Results.Gatling;

/// <summary>
/// Gatling's simulation.log from version 3.13, which is binary. Numbers are big-endian, times count from the start of
/// the run, and a text that was written before is referred to by its number.
/// </summary>
internal sealed class GatlingBinaryLog(Stream bytes, string source, ResultDraft result)
{
    private const int MaxTextBytes = 1 << 24;
    private const int MaxKeptLength = 500;
    private const int MaxTexts = 100_000;
    private const int MaxListLength = 100_000;

    private readonly GatlingRecords records = new(result);
    private readonly List<string> texts = [];
    private readonly byte[] buffer = new byte[4 * MaxKeptLength];
    private long runStart;
    private long recordNumber = 1;
    private int textCount;

    /// <returns>False when the file is no such log. Nothing was read into the result then.</returns>
    public static bool TryRead(string path, ResultDraft result)
    {
        // The record of the run comes first, and starts with a version such as 3.13.5.
        using (var start = Open(path))
        {
            var head = new byte[8];
            start.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
            if (head is not [0, 0, 0, 0, > 2 and < 64, >= (byte)'3' and <= (byte)'9', (byte)'.', _])
            {
                return false;
            }
        }

        using var bytes = new BufferedStream(Open(path), 1 << 16);
        new GatlingBinaryLog(bytes, Path.GetFileName(path), result).Read();
        return true;
    }

    private static Stream Open(string path)
    {
        var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        var isPacked = file.ReadByte() == 0x1F && file.ReadByte() == 0x8B;
        file.Seek(0, SeekOrigin.Begin);
        return isPacked ? new GZipStream(file, CompressionMode.Decompress) : file;
    }

    private void Read()
    {
        try
        {
            while (bytes.ReadByte() is >= 0 and var kind)
            {
                ReadRecord(kind);
                recordNumber++;
            }
        }
        catch (EndOfStreamException)
        {
            result.NoteCut(new Location(source));
        }

        records.Finish();
    }

    private void ReadRecord(int kind)
    {
        switch (kind)
        {
            case 0 when recordNumber == 1:
                ReadRun();
                break;
            case 1:
                ReadRequest();
                break;

            // A user's scenario, whether it starts or ends, and when.
            case 2:
                Skip(sizeof(int) + 1 + sizeof(int));
                break;
            case 3:
                ReadGroup();
                break;
            case 4:
                records.AddCrash(SharedText());
                Skip(sizeof(int));
                break;
            default:
                throw Damaged();
        }
    }

    private void ReadRun()
    {
        records.Version = string.Concat(Text().TakeWhile(letter => char.IsAsciiDigit(letter) || letter == '.'));
        Text();
        bytes.ReadExactly(buffer, 0, sizeof(long));
        runStart = BinaryPrimitives.ReadInt64BigEndian(buffer);
        Text();
        for (var scenarios = Length(MaxListLength); scenarios > 0; scenarios--)
        {
            Text();
        }

        for (var assertions = Length(MaxListLength); assertions > 0; assertions--)
        {
            var pickled = new byte[Length(MaxTextBytes)];
            bytes.ReadExactly(pickled);
            records.AddAssertion(pickled);
        }
    }

    private void ReadRequest()
    {
        var groups = Groups();
        var name = SharedText();
        var start = Whole();
        var end = Whole();
        var succeeded = Flag();
        SharedText();

        // A message that nothing waited for ends at the smallest long, of which only the low bits were written.
        var isUnasked = end == unchecked((int)(long.MinValue - runStart));
        if (
            !isUnasked && !records.AddRequest(groups, name, (double)runStart + start, (double)runStart + end, succeeded)
        )
        {
            result.Skip(new Location(source), $"record {recordNumber} ends before it starts.");
        }
    }

    private void ReadGroup()
    {
        var path = Groups();
        Skip(2 * sizeof(int));
        if (!records.AddGroup(path, Whole(), Flag()))
        {
            result.Skip(new Location(source), $"record {recordNumber} has a negative time.");
        }
    }

    private string Groups()
    {
        var path = "";
        for (var left = Length(DataNode.MaxDepth); left > 0; left--)
        {
            path = path.Length == 0 ? SharedText() : path + GatlingRecords.PathSeparator + SharedText();
        }

        return path;
    }

    // Each failure may have a message of its own, so only the first texts are kept.
    private string SharedText()
    {
        var number = (long)Whole();
        if (number < 0 && -number <= textCount)
        {
            return -number <= texts.Count ? texts[(int)-number - 1] : RequestLog.OtherName;
        }

        if (number != textCount + 1L)
        {
            throw Damaged();
        }

        textCount++;
        var text = Text();
        if (texts.Count < MaxTexts)
        {
            texts.Add(text);
        }

        return text;
    }

    // Java's own bytes of a string, and then whether they are Latin-1 or UTF-16.
    private string Text()
    {
        var length = Length(MaxTextBytes);
        if (length == 0)
        {
            return "";
        }

        var kept = new byte[Math.Min(length, MaxKeptLength)];
        bytes.ReadExactly(kept);
        Skip(length - kept.Length);
        return (Flag() ? Encoding.Unicode : Encoding.Latin1).GetString(kept);
    }

    private int Length(int most) => Whole() is >= 0 and var length && length <= most ? length : throw Damaged();

    private int Whole()
    {
        bytes.ReadExactly(buffer, 0, sizeof(int));
        return BinaryPrimitives.ReadInt32BigEndian(buffer);
    }

    private bool Flag() =>
        bytes.ReadByte() switch
        {
            0 => false,
            1 => true,
            -1 => throw new EndOfStreamException(),
            _ => throw Damaged(),
        };

    private void Skip(int count)
    {
        for (var left = count; left > 0; left -= buffer.Length)
        {
            bytes.ReadExactly(buffer, 0, Math.Min(left, buffer.Length));
        }
    }

    private PerfOpsException Damaged() =>
        new Location(source).Error(
            $"record {recordNumber} of this binary log of Gatling {records.Version} cannot be read. "
                + "The file is damaged, or that version has changed the layout of 3.13."
        );
}
