using System.Text.Json;
using System.Text.Json.Serialization;

namespace PerfOps.Results;

/// <summary>The generated JSON serialiser of result files.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    PropertyNameCaseInsensitive = true,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    UseStringEnumConverter = true,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    AllowDuplicateProperties = false,
    AllowTrailingCommas = true,
    ReadCommentHandling = JsonCommentHandling.Skip,
    WriteIndented = true,
    NewLine = "\n",
    GenerationMode = JsonSourceGenerationMode.Metadata
)]
[JsonSerializable(typeof(ResultData))]
[JsonSerializable(typeof(ResultHead))]
[JsonSerializable(typeof(VersionStamp))]
internal sealed partial class ResultJsonContext : JsonSerializerContext;
