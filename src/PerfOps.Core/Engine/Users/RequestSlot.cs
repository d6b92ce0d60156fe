namespace PerfOps.Engine.Users;

/// <summary>The request that one user is waiting for. That user writes it, and any thread may read it.</summary>
internal sealed class RequestSlot
{
    private string? series;
    private long dueTicks;

    /// <summary>Null between requests. A request that has just followed another may lend it its later time.</summary>
    public (string Series, TimeSpan Due)? Request =>
        Volatile.Read(ref series) is { } name ? (name, TimeSpan.FromTicks(Volatile.Read(ref dueTicks))) : null;

    public void Begin(string name, TimeSpan due)
    {
        Volatile.Write(ref dueTicks, due.Ticks);
        Volatile.Write(ref series, name);
    }

    public void End() => Volatile.Write(ref series, null);
}
