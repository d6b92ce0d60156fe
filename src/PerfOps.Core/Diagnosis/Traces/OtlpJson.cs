using System.Buffers.Binary;
using System.Globalization;
using System.Text.Json;

namespace PerfOps.Diagnosis.Traces;

/// <summary>
/// Reads OTLP's JSON, also with the ids in base64 and the kinds by name, as protobuf's own mapping has them.
/// </summary>
internal static class OtlpJson
{
    /// <exception cref="InvalidOperationException">A value has another type than OTLP gives it.</exception>
    public static IEnumerable<ReportedSpan> Read(JsonElement request) =>
        from resource in Items(request, "resourceSpans").Concat(Items(request, "batches"))
        from scoped in Items(resource, "scopeSpans").Concat(Items(resource, "instrumentationLibrarySpans"))
        let scope = Text(Member(scoped, "scope"), "name")
        from span in Items(scoped, "spans")
        select Span(span, scope);

    private static JsonElement Member(JsonElement owner, string name) =>
        owner.ValueKind == JsonValueKind.Object && owner.TryGetProperty(name, out var value) ? value : default;

    private static IEnumerable<JsonElement> Items(JsonElement owner, string name) =>
        Member(owner, name) is { ValueKind: JsonValueKind.Array } list ? list.EnumerateArray().AsEnumerable() : [];

    private static string Text(JsonElement owner, string name) =>
        Member(owner, name) is { ValueKind: JsonValueKind.String or JsonValueKind.Number } value
            ? value.ToString()
            : "";

    private static ulong Whole(JsonElement owner, string name) =>
        ulong.TryParse(Text(owner, name), CultureInfo.InvariantCulture, out var number) ? number : 0;

    private static byte[] IdBytes(JsonElement span, string name, int length)
    {
        var text = Text(span, name);
        var bytes = new byte[length];
        var isId =
            text.Length == 2 * length
                ? Convert.FromHexString(text, bytes, out _, out _) == System.Buffers.OperationStatus.Done
                : Convert.TryFromBase64String(text, bytes, out _);
        return isId ? bytes : new byte[length];
    }

    private static ulong Id(JsonElement span, string name) =>
        BinaryPrimitives.ReadUInt64BigEndian(IdBytes(span, name, sizeof(ulong)));

    private static ReportedSpan Span(JsonElement span, string scope)
    {
        const int TraceIdBytes = 16;
        var attributes = new Dictionary<string, string>();
        foreach (var pair in Items(span, "attributes"))
        {
            var value = Member(pair, "value");
            attributes[Text(pair, "key")] = Text(value, "stringValue") + Text(value, "intValue");
        }

        var (start, end) = (Whole(span, "startTimeUnixNano"), Whole(span, "endTimeUnixNano"));
        return new ReportedSpan(
            Convert.ToHexStringLower(IdBytes(span, "traceId", TraceIdBytes)),
            Id(span, "spanId"),
            Id(span, "parentSpanId"),
            Text(span, "name"),
            start / 1e6,
            end > start ? (end - start) / 1e6 : 0
        )
        {
            Role = Enum.TryParse<SpanRole>(Text(span, "kind").Split('_')[^1], ignoreCase: true, out var role)
                ? role
                : default,
            Scope = scope,
            IsError = Text(Member(span, "status"), "code") is "2" or "STATUS_CODE_ERROR",
            Attributes = attributes,
        };
    }
}
