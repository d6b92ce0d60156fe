namespace PerfOps.Results;

/// <summary>
/// Numbers the values that a histogram can hold: doubles rounded to ten bits of mantissa. That is the spacing of an HDR
/// histogram at three significant digits, carried on to fractions and negative values.
/// </summary>
internal static class BucketLayout
{
    public const long HighestIndex = (0x7FFL << 10) - 1;

    private const int DroppedBits = 42;

    public static long IndexOf(double value)
    {
        var bits = BitConverter.DoubleToInt64Bits(Math.Abs(value));
        return Math.Sign(value) * Math.Min(HighestIndex, (bits + (1L << (DroppedBits - 1))) >> DroppedBits);
    }

    public static double ValueOf(long index) =>
        Math.Sign(index) * BitConverter.Int64BitsToDouble(Math.Abs(index) << DroppedBits);

    public static double Round(double value) => ValueOf(IndexOf(value));
}
