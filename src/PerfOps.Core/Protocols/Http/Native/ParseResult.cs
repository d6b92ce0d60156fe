namespace PerfOps.Protocols.Http.Native;

internal enum ParseResult
{
    Partly,
    Whole,
    Invalid,
    HeadTooLarge,
}
