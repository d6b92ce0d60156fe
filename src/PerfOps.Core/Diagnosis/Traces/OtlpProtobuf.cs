using System.Buffers.Binary;
using System.Globalization;
using PerfOps.Protocols.Grpc.Protobuf;

namespace PerfOps.Diagnosis.Traces;

/// <summary>Reads OTLP's ExportTraceServiceRequest. The numbers are those of its fields in trace.proto.</summary>
internal static class OtlpProtobuf
{
    private const ulong ErrorStatus = 2;

    /// <exception cref="InvalidDataException">The bytes are no such message.</exception>
    public static IEnumerable<ReportedSpan> Read(ReadOnlyMemory<byte> request) =>
        from resource in WireReader.Fields(request)
        where resource.Number == 1
        from scoped in WireReader.Fields(resource.Bytes)
        where scoped.Number == 2
        let parts = WireReader.Fields(scoped.Bytes)
        let scope = Field(Field(parts, 1), 1).Text
        from span in parts
        where span.Number == 2
        select Span(WireReader.Fields(span.Bytes), scope);

    private static WireField Field(List<WireField> fields, int number) =>
        fields.FindLast(field => field.Number == number);

    private static WireField Field(WireField message, int number) => Field(WireReader.Fields(message.Bytes), number);

    private static ulong Id(WireField field) =>
        field.Bytes.Length == sizeof(ulong) ? BinaryPrimitives.ReadUInt64BigEndian(field.Bytes.Span) : 0;

    private static ReportedSpan Span(List<WireField> fields, string scope)
    {
        var attributes = new Dictionary<string, string>();
        foreach (var pair in fields.Where(field => field.Number == 9))
        {
            // Of the kinds of value, only a text and a whole number are of use.
            var value = WireReader.Fields(Field(pair, 2).Bytes).FirstOrDefault();
            attributes[Field(pair, 1).Text] = value.Number switch
            {
                1 => value.Text,
                3 => value.Bits.ToString(CultureInfo.InvariantCulture),
                _ => "",
            };
        }

        var (start, end) = (Field(fields, 7).Bits, Field(fields, 8).Bits);
        return new ReportedSpan(
            Convert.ToHexStringLower(Field(fields, 1).Bytes.Span),
            Id(Field(fields, 2)),
            Id(Field(fields, 4)),
            Field(fields, 5).Text,
            start / 1e6,
            end > start ? (end - start) / 1e6 : 0
        )
        {
            Role = (SpanRole)Field(fields, 6).Bits,
            Scope = scope,
            IsError = Field(Field(fields, 15), 3).Bits == ErrorStatus,
            Attributes = attributes,
        };
    }
}
