namespace PerfOps.Protocols.Http.Native;

/// <summary>How far the bytes so far have taken a response.</summary>
internal enum ParseResult
{
    Partly,
    Whole,
    Invalid,
    HeadTooLarge,
}
