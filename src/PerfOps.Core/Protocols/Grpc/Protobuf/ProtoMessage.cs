namespace PerfOps.Protocols.Grpc.Protobuf;

/// <summary>The type of a protobuf message. Its fields are added later, since types may refer to each other.</summary>
/// <param name="name">With its package.</param>
/// <param name="others">All the types of its schema by their names, which an Any may hold.</param>
internal sealed class ProtoMessage(string name, IReadOnlyDictionary<string, ProtoMessage> others)
{
    private const string WellKnownPackage = "google.protobuf.";

    public string Name => name;

    /// <summary>Its name within Google's own package, many of whose types have a JSON form of their own.</summary>
    public string? WellKnownName { get; } =
        name.StartsWith(WellKnownPackage, StringComparison.Ordinal) ? name[WellKnownPackage.Length..] : null;

    public bool IsMapEntry { get; init; }

    public List<ProtoField> Fields { get; } = [];

    /// <summary>Whether its JSON is that of its one field, as with the wrappers of numbers and texts.</summary>
    public bool IsWrapper =>
        Fields.Count == 1
        && WellKnownName is { } own
        && (own == "Struct" || own.EndsWith("Value", StringComparison.Ordinal));

    /// <summary>Whether its JSON is anything but a table of its fields.</summary>
    public bool HasOwnJson =>
        IsWrapper || WellKnownName is "Timestamp" or "Duration" or "FieldMask" or "Value" or "Any";

    /// <summary>
    /// A field by either of its names. PowerShell's tables have no letter case, and some servers' reflection gives only
    /// the name in camel case, so other spellings are taken too.
    /// </summary>
    public ProtoField? Find(string key)
    {
        static bool IsAlike(string key, string name) =>
            ProtoField.CamelCase(key).Equals(ProtoField.CamelCase(name), StringComparison.OrdinalIgnoreCase);

        return Fields.Find(field => key == field.JsonName || key == field.Name)
            ?? Fields.Find(field => IsAlike(key, field.JsonName) || IsAlike(key, field.Name));
    }

    /// <summary>The type that an Any names; null when the schema lacks it.</summary>
    public ProtoMessage? Resolve(string typeUrl) => others.GetValueOrDefault(typeUrl[(typeUrl.LastIndexOf('/') + 1)..]);
}
