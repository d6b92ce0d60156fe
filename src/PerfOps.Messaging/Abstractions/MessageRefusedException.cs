namespace PerfOps.Messaging.Abstractions;

/// <summary>The broker answered, and did not take the message.</summary>
/// <param name="message">One of few values, since failures are grouped by it.</param>
internal sealed class MessageRefusedException(string message) : Exception(message);
