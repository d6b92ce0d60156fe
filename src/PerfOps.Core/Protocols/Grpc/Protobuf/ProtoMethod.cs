namespace PerfOps.Protocols.Grpc.Protobuf;

/// <summary>A method of a gRPC service.</summary>
internal sealed record ProtoMethod(ProtoMessage Input, ProtoMessage Output, bool StreamsIn, bool StreamsOut);
