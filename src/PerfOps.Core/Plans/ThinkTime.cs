using PerfOps.Templates;

namespace PerfOps.Plans;

/// <summary>A pause, drawn evenly from a range.</summary>
internal readonly record struct ThinkTime(TimeSpan Min, TimeSpan Max)
{
    public TimeSpan Draw(ITemplateContext scope) => Min == Max ? Min : Min + ((Max - Min) * scope.Random.NextDouble());
}
