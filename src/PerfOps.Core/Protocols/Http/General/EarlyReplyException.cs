namespace PerfOps.Protocols.Http.General;

/// <summary>The server refused a request while its body was still being sent.</summary>
internal sealed class EarlyReplyException(byte[] start) : Exception("The server refused the upload.")
{
    /// <summary>As much of the reply as had come.</summary>
    public ReadOnlySpan<byte> Start => start;
}
