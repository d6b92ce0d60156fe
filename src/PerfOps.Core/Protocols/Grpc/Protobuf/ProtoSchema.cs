using Google.Protobuf.Reflection;
using PerfOps.Text;

namespace PerfOps.Protocols.Grpc.Protobuf;

/// <summary>
/// The methods and types that some .proto files describe, whether they were parsed or came by reflection.
/// </summary>
internal sealed class ProtoSchema
{
    private readonly Dictionary<string, ProtoMessage> messages = [];
    private readonly Dictionary<string, List<(string Name, int Number)>> enums = [];
    private readonly Dictionary<string, ProtoMethod> methods = [];

    /// <exception cref="PerfOpsException">A type is missing.</exception>
    public ProtoSchema(IReadOnlyList<FileDescriptorProto> files)
    {
        var declared = new List<(ProtoMessage Type, DescriptorProto Descriptor, bool IsProto2)>();
        foreach (var file in files)
        {
            var types = Declare(file.Package, file.MessageTypes, file.EnumTypes);
            declared.AddRange(types.Select(one => (one.Type, one.Descriptor, file.Syntax is null or "" or "proto2")));
        }

        foreach (var (type, descriptor, isProto2) in declared)
        {
            type.Fields.AddRange(descriptor.Fields.Select(field => ToField(field, type, isProto2)));
        }

        foreach (var file in files)
        {
            file.Services.ForEach(service => AddMethods(file.Package, service));
        }
    }

    /// <param name="name">As in <c>package.Service/Method</c>.</param>
    /// <exception cref="PerfOpsException">There is no such method.</exception>
    public ProtoMethod Method(string name)
    {
        if (methods.TryGetValue(name, out var method))
        {
            return method;
        }

        var advice = methods.Count == 0 ? "No service is declared." : Suggestion.For(name, methods.Keys);
        throw new PerfOpsException($"there is no method '{name}'. {advice}");
    }

    private static string Join(string? scope, string name) => string.IsNullOrEmpty(scope) ? name : $"{scope}.{name}";

    /// <summary>The full names that a name may stand for, from the innermost scope outwards.</summary>
    private static IEnumerable<string> Candidates(string name, string? scope)
    {
        for (
            scope = name.StartsWith('.') ? "" : scope ?? "";
            scope.Length > 0;
            scope = scope[..Math.Max(scope.LastIndexOf('.'), 0)]
        )
        {
            yield return $"{scope}.{name}";
        }

        yield return name.TrimStart('.');
    }

    private List<(ProtoMessage Type, DescriptorProto Descriptor)> Declare(
        string? scope,
        List<DescriptorProto> descriptors,
        List<EnumDescriptorProto> enumDescriptors
    )
    {
        foreach (var descriptor in enumDescriptors)
        {
            enums[Join(scope, descriptor.Name)] = descriptor.Values.ConvertAll(value => (value.Name, value.Number));
        }

        var declared = new List<(ProtoMessage, DescriptorProto)>();
        foreach (var descriptor in descriptors)
        {
            var type = new ProtoMessage(Join(scope, descriptor.Name), messages)
            {
                IsMapEntry = descriptor.Options?.MapEntry == true,
            };
            if (messages.TryAdd(type.Name, type))
            {
                declared.Add((type, descriptor));
                declared.AddRange(Declare(type.Name, descriptor.NestedTypes, descriptor.EnumTypes));
            }
        }

        return declared;
    }

    private void AddMethods(string? package, ServiceDescriptorProto service)
    {
        foreach (var method in service.Methods)
        {
            methods[$"{Join(package, service.Name)}/{method.Name}"] = new ProtoMethod(
                messages[FullName(method.InputType, package)],
                messages[FullName(method.OutputType, package)],
                method.ClientStreaming,
                method.ServerStreaming
            );
        }
    }

    private ProtoField ToField(FieldDescriptorProto field, ProtoMessage owner, bool isProto2)
    {
        var typeName = string.IsNullOrEmpty(field.TypeName) ? null : FullName(field.TypeName, owner.Name);
        var message = typeName is null ? null : messages.GetValueOrDefault(typeName);
        var kind = (FieldKind)field.type;
        if (typeName is not null && kind != FieldKind.Group)
        {
            kind = message is null ? FieldKind.Enum : FieldKind.Message;
        }

        var jsonName = string.IsNullOrEmpty(field.JsonName) ? ProtoField.CamelCase(field.Name) : field.JsonName;
        int? oneOf = field.ShouldSerializeOneofIndex() ? field.OneofIndex : null;
        return new ProtoField(
            field.Name,
            jsonName,
            field.Number,
            kind,
            field.label == FieldDescriptorProto.Label.LabelRepeated
        )
        {
            HasPresence =
                message is not null || oneOf is not null || field.Proto3Optional || (isProto2 && !owner.IsMapEntry),
            OneOf = oneOf,
            Message = message,
            EnumValues = kind == FieldKind.Enum ? enums[typeName!] : [],
        };
    }

    private string FullName(string name, string? scope) =>
        Candidates(name, scope).FirstOrDefault(full => messages.ContainsKey(full) || enums.ContainsKey(full))
        ?? throw new PerfOpsException($"the type '{name}' is not declared.");
}
