namespace PerfOps;

/// <summary>A problem that the user can put right. The message says what was wrong, where, and what to do.</summary>
internal sealed class PerfOpsException(string message, Exception? cause = null) : Exception(message, cause);
