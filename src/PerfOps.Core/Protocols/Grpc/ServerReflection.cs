using Google.Protobuf.Reflection;
using PerfOps.Engine;
using PerfOps.Engine.Users;
using PerfOps.Plans;
using PerfOps.Protocols.Grpc.Protobuf;
using PerfOps.Protocols.Http.Client;
using PerfOps.Protocols.Http.Messages;
using PerfOps.Protocols.Streams;
using PerfOps.Results;

namespace PerfOps.Protocols.Grpc;

/// <summary>Asks a gRPC server for the files that describe a service.</summary>
internal sealed class ServerReflection(GrpcStep step, StepServices services)
{
    // The fields of the reflection service's own messages.
    private const int FileByName = 3;
    private const int FileOfSymbol = 4;
    private const int FilesInReply = 4;
    private const int MaxFiles = 500;

    private readonly Queue<string> versions = new(["v1", "v1alpha"]);
    private readonly Dictionary<string, FileDescriptorProto> files = [];

    /// <exception cref="PerfOpsException">The server cannot be asked, or does not know the service.</exception>
    public async Task<ProtoSchema> ReadAsync(CancellationToken stop)
    {
        var service = step.MethodName.Split('/')[0];
        if (!await AskAsync(FileOfSymbol, service, stop))
        {
            throw new PerfOpsException($"the server does not know the service '{service}'.");
        }

        // A server usually sends the imports unasked. One that it lacks matters only if a type of it is used.
        var asked = new HashSet<string>();
        while (
            asked.Count < MaxFiles
            && files.Values.SelectMany(file => file.Dependencies).Except(files.Keys).FirstOrDefault(asked.Add)
                is { } import
        )
        {
            await AskAsync(FileByName, import, stop);
        }

        return new ProtoSchema([.. files.Values]);
    }

    /// <returns>Whether any file came.</returns>
    private async Task<bool> AskAsync(int question, string name, CancellationToken stop)
    {
        var message = new WireWriter();
        message.Write(question, name);
        var (status, answer) = await CallAsync(message, stop);
        while (status == GrpcStatuses.Unimplemented && versions.Count > 1)
        {
            versions.Dequeue();
            (status, answer) = await CallAsync(message, stop);
        }

        if (answer is null)
        {
            throw new PerfOpsException(
                $"the server's reflection answered {status}. Name the service's .proto file with Proto."
            );
        }

        // The part of the reply that holds the files has the same layout as a set of files.
        var found = WireReader.Fields(answer).Find(field => field.Number == FilesInReply).Bytes;
        var received = FileDescriptorSet.Serializer.Deserialize<FileDescriptorSet>(found).Files;
        received.ForEach(file => files.TryAdd(file.Name, file));
        return received.Count > 0;
    }

    private async Task<(string? Status, byte[]? Answer)> CallAsync(WireWriter message, CancellationToken stop)
    {
        // No user has any variables yet, so only the fixed headers can be sent.
        var address = step.Request.Address.Example ?? throw new PerfOpsException("reflection needs a fixed address.");
        var prefix = address.GetLeftPart(UriPartial.Path)[..^step.MethodName.Length];
        var uri = new Uri($"{prefix}grpc.reflection.{versions.Peek()}.ServerReflection/ServerReflectionInfo");
        var template = new RequestTemplate("POST", UrlTemplate.Of(uri))
        {
            Headers = step.Request.Headers.Where(header => header.Value.Constant is not null).ToDictionary(),
        };
        var opener = new StreamOpener(
            step with
            {
                Request = template,
            },
            services,
            GrpcWire.StatusHeader,
            ReplyParts.ContentType
        );
        var iteration = new Iteration(
            new VirtualUserPool(services.Time, services.Redact),
            new VirtualUser(0),
            number: 0,
            seed: 0
        );
        var request = GrpcWire.Call(opener.Build(iteration), GrpcWire.Headers(step.Timeout), message);
        using var stream = await opener.OpenAsync(request, iteration, stop);
        if (stream.Response is not { } response)
        {
            throw new PerfOpsException(stream.Failure!.ToString());
        }

        if (GrpcWire.CheckHead(stream.Head) is not null)
        {
            return (stream.Head.Status == 404 ? GrpcStatuses.Unimplemented : $"HTTP {stream.Head.Status}", null);
        }

        var answer = await GrpcWire.ReadMessageAsync(await response.Content.ReadAsStreamAsync(stop), stop);
        return (GrpcWire.StatusOf(response), answer);
    }
}
