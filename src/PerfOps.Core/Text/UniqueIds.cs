namespace PerfOps.Text;

/// <summary>Makes the random names by which runs, and the things that they create, are told apart.</summary>
internal static class UniqueIds
{
    /// <summary>32 hexadecimal digits, such as a run's id.</summary>
    public static string Full() => Guid.NewGuid().ToString("N");

    /// <summary>12 hexadecimal digits, for a name that people will see.</summary>
    public static string Brief() => Full()[..12];

    /// <summary>An id that every MQTT broker takes: at most 23 letters and digits.</summary>
    public static string ForMqttClient() => $"perfops{Full()[..16]}";
}
