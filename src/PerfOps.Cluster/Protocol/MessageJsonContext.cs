using System.Text.Json.Serialization;

namespace PerfOps.Cluster.Protocol;

/// <summary>The generated JSON serializers of the messages between hosts.</summary>
[JsonSourceGenerationOptions(
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    MaxDepth = 256,
    GenerationMode = JsonSourceGenerationMode.Metadata
)]
[JsonSerializable(typeof(WorkerCommand))]
[JsonSerializable(typeof(WorkerStatus))]
[JsonSerializable(typeof(AgentAnnouncement))]
internal sealed partial class MessageJsonContext : JsonSerializerContext;
