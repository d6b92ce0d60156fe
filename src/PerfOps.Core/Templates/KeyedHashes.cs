using System.Security.Cryptography;

namespace PerfOps.Templates;

/// <summary>
/// Computes HMACs. Setting up a key costs more than signing a short message, so each thread keeps its latest one.
/// </summary>
internal static class KeyedHashes
{
    [ThreadStatic]
    private static (HashAlgorithmName Algorithm, byte[] Key, IncrementalHash? Hash) latest;

    /// <param name="key">It must not be changed afterwards.</param>
    public static byte[] Of(HashAlgorithmName algorithm, byte[] key, ReadOnlySpan<byte> message)
    {
        var hash = latest.Hash;
        if (hash is null || latest.Algorithm != algorithm || !key.SequenceEqual(latest.Key))
        {
            hash = IncrementalHash.CreateHMAC(algorithm, key);
            latest.Hash?.Dispose();
            latest = (algorithm, key, hash);
        }

        hash.AppendData(message);
        return hash.GetHashAndReset();
    }
}
