using PerfOps.Cluster.Protocol;
using PerfOps.Plans;
using PerfOps.Protocols.Scripts;

namespace PerfOps.Cluster.Workers;

/// <summary>Reads a bundle into a plan, in an empty folder, and gives what runs its scripts.</summary>
internal delegate (Plan Plan, IScriptHost? Scripts) PlanBundleLoader(PlanBundle parcel, string folder);
