namespace PerfOps.Protocols.Grpc.Protobuf;

/// <summary>A field of a protobuf message's type.</summary>
/// <param name="JsonName">
/// The name under which replies show it, which is in camel case unless the file says otherwise.
/// </param>
internal sealed record ProtoField(string Name, string JsonName, int Number, FieldKind Kind, bool IsRepeated)
{
    /// <summary>Whether being absent differs from having the default value.</summary>
    public bool HasPresence { get; init; }

    /// <summary>Which of its message's oneofs it belongs to; null for none.</summary>
    public int? OneOf { get; init; }

    public ProtoMessage? Message { get; init; }

    /// <summary>The names and numbers of its values, if it is an enum.</summary>
    public IReadOnlyList<(string Name, int Number)> EnumValues { get; init; } = [];

    public bool IsMap => IsRepeated && Message?.IsMapEntry == true;

    public WireType WireType =>
        Kind switch
        {
            FieldKind.Double or FieldKind.Fixed64 or FieldKind.SFixed64 => WireType.Fixed64,
            FieldKind.Float or FieldKind.Fixed32 or FieldKind.SFixed32 => WireType.Fixed32,
            FieldKind.String or FieldKind.Bytes or FieldKind.Message => WireType.LengthDelimited,
            _ => WireType.Varint,
        };

    public static string CamelCase(string name)
    {
        var words = name.Split('_');
        var later = words.Skip(1).Where(word => word.Length > 0);
        return words[0] + string.Concat(later.Select(word => char.ToUpperInvariant(word[0]) + word[1..]));
    }
}
