namespace PerfOps.Protocols.Http.Native;

/// <summary>Decides when one event loop sends, by the same schedules and rules as the general models. For its thread only.</summary>
internal abstract class Driver(TimeSpan end)
{
    /// <summary>May be read from any thread.</summary>
    public TimeSpan End { get; protected set; } = end;

    public long Begun { get; protected set; }

    /// <summary>When the latest request of a user was sent.</summary>
    public TimeSpan LastStart { get; protected set; }

    public bool IsOver { get; private set; }

    /// <summary>Sends what is due.</summary>
    /// <returns>When to be called again at the latest.</returns>
    public abstract TimeSpan Advance(EventLoop loop, TimeSpan now);

    /// <summary>A request has ended.</summary>
    public virtual void Release(Visitor? user, TimeSpan now) { }

    /// <summary>Nothing more will be sent.</summary>
    public virtual TimeSpan Close(TimeSpan now)
    {
        IsOver = true;
        return TimeSpan.MaxValue;
    }
}
