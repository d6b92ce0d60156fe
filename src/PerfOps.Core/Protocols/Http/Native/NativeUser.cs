namespace PerfOps.Protocols.Http.Native;

/// <summary>A virtual user of an <see cref="EventLoop"/>, with the bytes of its next request.</summary>
/// <param name="keepsCookies">False for an arrival, which is a new visitor each time.</param>
internal sealed class NativeUser(int number, bool keepsCookies, byte[] request)
{
    public int Number => number;

    public bool KeepsCookies => keepsCookies;

    /// <summary>The whole request, with the user's cookies.</summary>
    public byte[] Request { get; set; } = request;
}
