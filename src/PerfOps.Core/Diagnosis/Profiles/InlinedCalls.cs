using System.Buffers.Binary;
using System.Reflection;
using System.Reflection.Emit;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;

namespace PerfOps.Diagnosis.Profiles;

/// <summary>
/// A .NET stack has no frame for an inlined method, and only says which statement of its caller is running. When that
/// statement makes a single call, and it is to the same assembly, the time is that method's.
/// </summary>
internal static class InlinedCalls
{
    private const byte TwoByteMark = 0xFE;

    private static readonly Dictionary<short, OpCode> Codes = typeof(OpCodes)
        .GetFields(BindingFlags.Public | BindingFlags.Static)
        .Select(field => (OpCode)field.GetValue(null)!)
        .ToDictionary(code => code.Value);

    /// <param name="offset">Where the statement starts in the method's intermediate language.</param>
    /// <returns>The called method's type and name, and its token; null when the statement is of another kind.</returns>
    public static (string Name, int Token)? Find(string assembly, int methodToken, int offset)
    {
        try
        {
            using var file = new PEReader(File.OpenRead(assembly));
            var reader = file.GetMetadataReader();
            var method = reader.GetMethodDefinition((MethodDefinitionHandle)MetadataTokens.Handle(methodToken));
            var body = file.GetMethodBody(method.RelativeVirtualAddress).GetILBytes() ?? [];
            var end = Math.Min(body.Length, SourceLines.NextStatement(assembly, methodToken, offset) ?? body.Length);
            if (
                offset < 0
                || Calls(body[offset..end]).ToList() is not [var token]
                || MetadataTokens.Handle(token) is not { Kind: HandleKind.MethodDefinition } handle
            )
            {
                return null;
            }

            // Which override a virtual call reaches is not known.
            var callee = reader.GetMethodDefinition((MethodDefinitionHandle)handle);
            var type = reader.GetString(reader.GetTypeDefinition(callee.GetDeclaringType()).Name);
            return callee.Attributes.HasFlag(MethodAttributes.Virtual) || type.StartsWith('<')
                ? null
                : ($"{type}.{reader.GetString(callee.Name)}", token);
        }
        catch (Exception error)
            when (SourceLines.IsUnreadable(error) || error is KeyNotFoundException or IndexOutOfRangeException)
        {
            return null;
        }
    }

    /// <summary>The tokens of the methods that are called before the first jump.</summary>
    private static IEnumerable<int> Calls(byte[] code)
    {
        for (var at = 0; at < code.Length;)
        {
            var instruction = Codes[
                code[at] == TwoByteMark ? BinaryPrimitives.ReadInt16BigEndian(code.AsSpan(at)) : code[at]
            ];
            at += instruction.Size;
            if (instruction.FlowControl == FlowControl.Call)
            {
                yield return BinaryPrimitives.ReadInt32LittleEndian(code.AsSpan(at));
            }
            else if (instruction.FlowControl is not (FlowControl.Next or FlowControl.Meta))
            {
                yield break;
            }

            at += instruction.OperandType switch
            {
                OperandType.InlineNone => 0,
                OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
                OperandType.InlineVar => 2,
                OperandType.InlineI8 or OperandType.InlineR => 8,
                _ => 4,
            };
        }
    }
}
