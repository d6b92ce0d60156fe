using PerfOps.Parsing;

namespace PerfOps.Plans.Readers;

/// <summary>
/// A protocol as a plan sees it: the key that marks a step of this kind, its other keys, and how to read them. Each
/// kind is listed in <c>Protocols/ProtocolList.cs</c>.
/// </summary>
internal interface IStepKind
{
    /// <summary>The key that makes a step one of this kind, such as <c>Path</c>.</summary>
    string Key { get; }

    /// <summary>
    /// The further keys that such a step may have. Those in <see cref="PlanKeys.AnyStep"/> are read for all kinds.
    /// </summary>
    IReadOnlyList<string> OptionalKeys => [];

    /// <summary>Completes the sentence "only a step with ... can have this".</summary>
    string Description => Key;

    /// <summary>Whether a value with no keys round it stands for a step of this kind, as a script block does.</summary>
    bool IsShorthand(DataNode value) => false;

    /// <summary>
    /// Reads and checks a step, and sends nothing. It reports a fault by throwing <see cref="Field.Error"/>.
    /// </summary>
    /// <param name="variables">The variables that have a value by this step. Add those that the step gives one.</param>
    Step Read(Fields step, PlanContext context, VariableScope variables);
}
