using System.Text.Json;

namespace PerfOps.Cluster.Protocol;

/// <summary>Writes and reads the messages between hosts as JSON.</summary>
internal static class MessageSerializer
{
    public static string Write<T>(T message) =>
        JsonSerializer.Serialize(message, typeof(T), MessageJsonContext.Default);

    /// <summary>Null when it is no such message.</summary>
    public static T? Read<T>(string text)
        where T : class
    {
        try
        {
            return (T?)JsonSerializer.Deserialize(text, typeof(T), MessageJsonContext.Default);
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
