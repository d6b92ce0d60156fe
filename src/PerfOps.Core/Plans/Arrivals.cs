namespace PerfOps.Plans;

/// <summary>How the arrivals of the open model are spaced.</summary>
internal enum Arrivals
{
    Even,

    /// <summary>Each at a random point of its own interval, so that the count is exact.</summary>
    Random,

    /// <summary>Independent of each other, so that they bunch and their count varies.</summary>
    Poisson,
}
