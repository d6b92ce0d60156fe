using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Engine.RequestLogs;

/// <summary>Writes rows as lines of CSV or JSON, without making garbage for each. Not thread-safe.</summary>
internal sealed class RequestRowEncoder(bool isJson, IBufferWriter<byte> output)
{
    private const int MaxKnownTexts = 10_000;
    private const int MaxNumberLength = 40;

    private static readonly string[] Outcomes = Array.ConvertAll(
        Enum.GetNames<RequestOutcome>(),
        name => name.ToLowerInvariant()
    );

    // What stands before the value of each column. JSON leaves out a column that has no value.
    private readonly byte[][] leads =
    [
        .. RequestRow.Columns.Select(
            (name, index) =>
                Encoding.UTF8.GetBytes(
                    isJson ? $"{(index == 0 ? '{' : ',')}\"{name}\":"
                    : index == 0 ? ""
                    : ","
                )
        ),
    ];

    private readonly Dictionary<string, byte[]> knownTexts = [];
    private int column;

    /// <summary>
    /// Whether a cell of CSV gets a <c>'</c> in front, since a spreadsheet would take it for a formula. One that starts
    /// with that sign gets another, so that a reader can always take one off.
    /// </summary>
    public static bool NeedsGuard(ReadOnlySpan<char> text) => CsvText.IsFormula(text) || text.TrimStart() is ['\'', ..];

    public void WriteHeader() =>
        Encoding.UTF8.GetBytes(isJson ? "" : string.Join(',', RequestRow.Columns) + "\n", output);

    public void Write(in RequestRow row)
    {
        column = 0;
        WriteTime(row.Time);
        WriteNumber<int>(row.Run);
        WriteText(row.Series);
        WriteText(Outcomes[(int)row.Outcome]);
        WriteText(row.Status);
        WriteMilliseconds(row.Latency);
        WriteMilliseconds(row.Lag);
        WriteMilliseconds(row.Phase(DistributionNames.Dns));
        WriteMilliseconds(row.Phase(DistributionNames.Connect));
        WriteMilliseconds(row.Phase(DistributionNames.Tls));
        WriteMilliseconds(row.FirstByte);
        WriteMilliseconds(row.FirstByte is null ? null : row.Download);
        WriteNumber<long>(row.BytesSent);
        WriteNumber<long>(row.BytesReceived);
        WriteText(row.Cause);
        WriteText(row.TraceId, isRepeated: false);
        WriteNumber(row.RunSeconds);
        output.Write(isJson ? "}\n"u8 : "\n"u8);
    }

    /// <returns>Whether the value is to follow.</returns>
    private bool StartCell(bool hasValue)
    {
        output.Write(hasValue || !isJson ? leads[column] : []);
        column++;
        return hasValue;
    }

    private void Format<T>(T value, string? format = null)
        where T : struct, IUtf8SpanFormattable
    {
        value.TryFormat(output.GetSpan(MaxNumberLength), out var length, format, CultureInfo.InvariantCulture);
        output.Advance(length);
    }

    private void WriteTime(DateTime time)
    {
        StartCell(hasValue: true);
        output.Write(isJson ? "\""u8 : []);
        Format(time, "O");
        output.Write(isJson ? "\""u8 : []);
    }

    private void WriteNumber<T>(T? value)
        where T : struct, IUtf8SpanFormattable
    {
        if (StartCell(value.HasValue))
        {
            Format(value.GetValueOrDefault());
        }
    }

    // Four decimals are the clock's own ticks, so nothing is rounded.
    private void WriteMilliseconds(TimeSpan? duration)
    {
        if (StartCell(duration.HasValue))
        {
            var (whole, ticks) = Math.DivRem(
                Math.Max(duration.GetValueOrDefault().Ticks, 0),
                TimeSpan.TicksPerMillisecond
            );
            Format(whole);
            output.Write("."u8);
            Format(ticks, "D4");
        }
    }

    private void WriteText(string? text, bool isRepeated = true)
    {
        if (!StartCell(text is not null))
        {
            return;
        }

        if (!isRepeated || !knownTexts.TryGetValue(text!, out var bytes))
        {
            bytes = Encoding.UTF8.GetBytes(Quoted(text!));
            if (isRepeated && knownTexts.Count < MaxKnownTexts)
            {
                knownTexts[text!] = bytes;
            }
        }

        output.Write(bytes);
    }

    private string Quoted(string text)
    {
        text = LogText.Flat(text);
        if (isJson)
        {
            return $"\"{JsonEncodedText.Encode(Encoding.UTF8.GetBytes(text), JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";
        }

        text = NeedsGuard(text) ? "'" + text : text;
        return text.AsSpan().ContainsAny(",;\" ") ? CsvText.Quoted(text) : text;
    }
}
