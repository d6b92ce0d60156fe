namespace PerfOps.Results;

/// <summary>Whether every run reached its end.</summary>
public enum RunStatus
{
    Completed,
    Aborted,
}
