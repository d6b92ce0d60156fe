namespace PerfOps.Diagnosis.Costs;

/// <summary>What an operation has cost.</summary>
internal readonly record struct Cost(double Ms, double Calls = 0, double Bytes = 0)
{
    public Cost Plus(Cost other) => new(Ms + other.Ms, Calls + other.Calls, Bytes + other.Bytes);

    public Cost Times(double factor) => new(Ms * factor, Calls * factor, Bytes * factor);
}
