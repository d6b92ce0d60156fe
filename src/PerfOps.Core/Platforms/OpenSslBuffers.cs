using System.Net.Security;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace PerfOps.Platforms;

/// <summary>
/// Has OpenSSL free a connection's two record buffers, of 17 KB each, whenever they are empty. .NET has no setting for
/// that, so this reaches for its handle, and does nothing where .NET or the library is not as it expects.
/// </summary>
internal static class OpenSslBuffers
{
    // SSL_CTRL_MODE and SSL_MODE_RELEASE_BUFFERS of OpenSSL's ssl.h.
    private const int AddMode = 33;
    private const int ReleaseBuffers = 0x10;

    private static readonly FieldInfo? Context = typeof(SslStream).GetField(
        "_securityContext",
        BindingFlags.Instance | BindingFlags.NonPublic
    );

    private static readonly Control? SslControl = Find<Control>("SSL_ctrl");
    private static readonly Free? FreeBuffers = Find<Free>("SSL_free_buffers");

    private delegate CLong Control(SafeHandle connection, int command, CLong number, nint pointer);

    private delegate int Free(SafeHandle connection);

    /// <param name="stream">Its handshake must just have ended, and no other thread may be using it.</param>
    /// <returns>Whether it took effect.</returns>
    public static bool ReleaseWhenEmpty(SslStream stream)
    {
        if (
            SslControl is null
            || Context?.GetValue(stream) is not SafeHandle handle
            || handle.GetType().Name != "SafeSslHandle"
        )
        {
            return false;
        }

        // The handshake's buffers would otherwise stay until the first reply, which may be seconds away.
        _ = FreeBuffers?.Invoke(handle);
        return (SslControl(handle, AddMode, new CLong(ReleaseBuffers), 0).Value & ReleaseBuffers) != 0;
    }

    // The system gives back the library that .NET has already loaded under this name.
    private static T? Find<T>(string function)
        where T : Delegate =>
        OperatingSystem.IsLinux()
        && SafeEvpPKeyHandle.OpenSslVersion >> 28 == 3
        && NativeLibrary.TryLoad("libssl.so.3", out var library)
        && NativeLibrary.TryGetExport(library, function, out var address)
            ? Marshal.GetDelegateForFunctionPointer<T>(address)
            : null;
}
