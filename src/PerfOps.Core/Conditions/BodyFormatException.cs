namespace PerfOps.Conditions;

/// <summary>A body that is not in the format that a selector needs. The message quotes nothing of it.</summary>
internal sealed class BodyFormatException(string message) : Exception(message);
