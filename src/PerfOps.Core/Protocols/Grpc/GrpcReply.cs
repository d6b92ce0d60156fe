using PerfOps.Conditions;

namespace PerfOps.Protocols.Grpc;

/// <summary>
/// A gRPC call's status and metadata, as conditions see them. Its messages are events on top of this.
/// </summary>
internal sealed class GrpcReply(HttpResponseMessage response) : ReplyView
{
    public override string Text => "";

    /// <summary>Null until the call has ended, and when the server gave none.</summary>
    public override string? Status => GrpcWire.StatusOf(response);

    public override string? Header(string name) => GrpcWire.Metadata(response, name);
}
