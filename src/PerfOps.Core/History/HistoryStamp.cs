using PerfOps.Comparison.Baselines;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.History;

/// <summary>Readies a result for a history.</summary>
/// <param name="Here">
/// Gives the commit and branch to a result that was imported with no time, and so is taken to be fresh.
/// </param>
/// <param name="Commit">Replaces what the result says.</param>
internal sealed record HistoryStamp(
    RunEnvironment Here,
    TimeProvider Time,
    string? Commit = null,
    string? Branch = null,
    bool Pin = false,
    bool Force = false
)
{
    public PerfResult Apply(PerfResult result)
    {
        if (Pin && !Force && BaselineValidator.Objection(result) is { } objection)
        {
            throw new PerfOpsException(
                $"'{result.Name}' was not pinned. {objection} -Force accepts it as the new level."
            );
        }

        var now = Time.GetUtcNow();
        var runs = result.Data.Runs.Select(run =>
            run with
            {
                Id = run.Id ?? (run.StartedAt is null ? UniqueIds.Full() : null),
                StartedAt = run.StartedAt ?? now,
                Environment = run.Environment with
                {
                    Commit = Commit ?? run.Environment.Commit ?? (run.StartedAt is null ? Here.Commit : null),
                    Branch = Branch ?? run.Environment.Branch ?? (run.StartedAt is null ? Here.Branch : null),
                },
            }
        );
        return new PerfResult(result.Data with { Runs = [.. runs], PinnedAt = Pin ? now : result.PinnedAt });
    }
}
