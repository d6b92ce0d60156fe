using PerfOps.Templates;

namespace PerfOps.Engine.Users;

/// <summary>
/// What a user's templates have computed from secrets, such as a signature. It keeps the latest value of each place in
/// the plan, so it does not grow with the run. Thread-safe, since all users read those of the set-up.
/// </summary>
internal sealed class ComputedSecrets
{
    private readonly Lock gate = new();
    private readonly Dictionary<object, object?> latest = new(ReferenceEqualityComparer.Instance);

    public void Keep(object place, object? value)
    {
        lock (gate)
        {
            latest[place] = value;
        }
    }

    public string[] Texts()
    {
        lock (gate)
        {
            return [.. latest.Values.OfType<object>().Select(Escapes.None)];
        }
    }
}
