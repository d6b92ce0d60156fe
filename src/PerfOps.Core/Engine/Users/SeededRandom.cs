namespace PerfOps.Engine.Users;

/// <summary>
/// SplitMix64. Cheap enough to make one for each iteration, so that an iteration's choices follow from the seed and its
/// number, whichever thread runs first.
/// </summary>
internal sealed class SeededRandom(long seed, long stream) : Random
{
    private ulong state = Mix((ulong)seed) ^ Mix(~(ulong)stream);

    public static long Derive(long seed, long stream) => (long)(Mix((ulong)seed) + Mix((ulong)stream + 1));

    public override double NextDouble() => (NextBits() >> 11) / (double)(1L << 53);

    public override int Next(int maxValue) => (int)NextInt64(0, maxValue);

    public override long NextInt64(long minValue, long maxValue) =>
        minValue + (long)Math.BigMul(NextBits(), (ulong)(maxValue - minValue), out _);

    protected override double Sample() => NextDouble();

    private static ulong Mix(ulong value)
    {
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }

    private ulong NextBits()
    {
        state += 0x9E3779B97F4A7C15;
        return Mix(state);
    }
}
