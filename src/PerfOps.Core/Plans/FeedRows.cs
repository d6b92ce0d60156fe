using System.Collections;
using System.Globalization;
using System.Text;
using PerfOps.Templates;

namespace PerfOps.Plans;

/// <summary>
/// The rows of a feed, keyed without regard to letter case. Beyond the first few thousand they are packed as UTF-8, in
/// about the space that they take in their file. Once it is filled, any thread may read it.
/// </summary>
internal sealed class FeedRows : IReadOnlyList<IReadOnlyDictionary<string, object>>
{
    private const int MaxUnpackedRows = 4096;
    private const int MaxUnpackedValues = 500_000;
    private const int RowsPerBlock = 4096;

    private readonly List<Dictionary<string, object>> unpacked = [];
    private readonly List<(byte[] Bytes, int[] RowStarts)> blocks = [];
    private readonly OrderedDictionary<string, int> columns = new(StringComparer.OrdinalIgnoreCase);

    /// <param name="rows">A value is text, a flag, a whole number or <see cref="JsonText"/>.</param>
    public FeedRows(IEnumerable<Dictionary<string, object>> rows)
    {
        using var block = new MemoryStream();
        using var writer = new BinaryWriter(block, Encoding.UTF8);
        var rowStarts = new List<int>();
        var unpackedValues = 0;
        foreach (var row in rows)
        {
            Count++;
            foreach (var name in row.Keys)
            {
                columns.TryAdd(name, columns.Count);
            }

            if (unpacked.Count < MaxUnpackedRows && unpackedValues < MaxUnpackedValues)
            {
                unpackedValues += row.Count;
                unpacked.Add(row);
                continue;
            }

            rowStarts.Add((int)block.Length);
            Pack(row, writer);
            if (rowStarts.Count == RowsPerBlock)
            {
                blocks.Add((block.ToArray(), [.. rowStarts]));
                block.SetLength(0);
                rowStarts.Clear();
            }
        }

        blocks.Add((block.ToArray(), [.. rowStarts]));
    }

    private enum Kind : byte
    {
        Text,
        Flag,
        Whole,
        Json,
    }

    public int Count { get; }

    /// <summary>The names that any row has.</summary>
    public IEnumerable<string> Columns => columns.Keys;

    public IReadOnlyDictionary<string, object> this[int index] =>
        index < unpacked.Count ? unpacked[index] : Unpack(index - unpacked.Count);

    public bool HasSameRows(FeedRows other) =>
        Count == other.Count
        && this.Zip(other)
            .All(rows =>
                rows.First.Count == rows.Second.Count
                && rows.First.All(cell => cell.Value.Equals(rows.Second.GetValueOrDefault(cell.Key)))
            );

    public IEnumerator<IReadOnlyDictionary<string, object>> GetEnumerator() =>
        Enumerable.Range(0, Count).Select(index => this[index]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private void Pack(Dictionary<string, object> row, BinaryWriter writer)
    {
        writer.Write7BitEncodedInt(row.Count);
        foreach (var (name, value) in row)
        {
            var kind = value switch
            {
                bool => Kind.Flag,
                long => Kind.Whole,
                JsonText => Kind.Json,
                _ => Kind.Text,
            };
            writer.Write7BitEncodedInt(columns[name]);
            writer.Write((byte)kind);
            writer.Write(Escapes.None(value));
        }
    }

    private Dictionary<string, object> Unpack(int index)
    {
        var (bytes, rowStarts) = blocks[index / RowsPerBlock];
        using var reader = new BinaryReader(new MemoryStream(bytes) { Position = rowStarts[index % RowsPerBlock] });
        var valueCount = reader.Read7BitEncodedInt();
        var row = new Dictionary<string, object>(valueCount, StringComparer.OrdinalIgnoreCase);
        for (var read = 0; read < valueCount; read++)
        {
            var name = columns.GetAt(reader.Read7BitEncodedInt()).Key;
            var kind = (Kind)reader.ReadByte();
            var text = reader.ReadString();
            row[name] = kind switch
            {
                Kind.Flag => text == "true",
                Kind.Whole => long.Parse(text, CultureInfo.InvariantCulture),
                Kind.Json => new JsonText(text),
                _ => text,
            };
        }

        return row;
    }
}
