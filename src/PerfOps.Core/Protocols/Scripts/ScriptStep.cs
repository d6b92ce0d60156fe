using PerfOps.Plans;

namespace PerfOps.Protocols.Scripts;

internal sealed record ScriptStep(string Name, string Identity, IScript Script) : Step(Name, Identity);
