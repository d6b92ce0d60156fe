namespace PerfOps.Protocols.Grpc.Protobuf;

/// <summary>The types of a protobuf field, with the numbers that descriptors give them.</summary>
internal enum FieldKind
{
    Double = 1,
    Float,
    Int64,
    UInt64,
    Int32,
    Fixed64,
    Fixed32,
    Bool,
    String,
    Group,
    Message,
    Bytes,
    UInt32,
    Enum,
    SFixed32,
    SFixed64,
    SInt32,
    SInt64,
}
