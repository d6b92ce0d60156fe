namespace PerfOps.Plans.Readers;

/// <summary>What the commas in a feed's column of numbers are, as FeedCommas states it.</summary>
internal enum CommaMeaning
{
    /// <summary>3,5 is three and a half, and is sent as 3.5.</summary>
    Decimal,

    /// <summary>3,5 is a list or a code, and is sent as it is written.</summary>
    Text,
}
