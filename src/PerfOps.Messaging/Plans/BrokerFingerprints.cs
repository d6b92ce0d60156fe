using PerfOps.Parsing;
using PerfOps.Plans.Readers;

namespace PerfOps.Messaging.Plans;

/// <summary>
/// The text that a broker's options add to a fingerprint. Stored baselines depend on it, so it never changes.
/// </summary>
internal static class BrokerFingerprints
{
    // Options with these endings say where the broker is, which is no part of the work.
    private static readonly string[] LocationEndings = ["File", "Uri", "Host"];

    public static string OfOptions(Fields fields)
    {
        var options = (fields["Option"]?.Entries() ?? [])
            .Where(option => !IsLocation(option.Entry.Key))
            .Select(option => $"{option.Entry.Key.ToLowerInvariant()}={JsonBody.Canonical(option.Value)}")
            .Order(StringComparer.Ordinal);
        return string.Join(',', options);
    }

    private static bool IsLocation(string key) =>
        LocationEndings.Any(ending => key.EndsWith(ending, StringComparison.OrdinalIgnoreCase));
}
