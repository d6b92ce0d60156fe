using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;

namespace PerfOps.Diagnosis.Profiles;

/// <summary>
/// Finds where a .NET instruction stands in its source, from the portable symbols beside its assembly.
/// </summary>
internal static class SourceLines
{
    /// <param name="offset">
    /// In the method's intermediate language. Below 0, as in its prologue, it is the first line.
    /// </param>
    /// <returns>Such as "Orders.cs:42"; null when there are no symbols for it.</returns>
    public static string? Find(string assembly, int methodToken, int offset)
    {
        try
        {
            using var symbols = MetadataReaderProvider.FromPortablePdbStream(
                File.OpenRead(Path.ChangeExtension(assembly, ".pdb"))
            );
            var reader = symbols.GetMetadataReader();
            var method = reader.GetMethodDebugInformation((MethodDefinitionHandle)MetadataTokens.Handle(methodToken));
            var lines =
                from point in method.GetSequencePoints()
                where !point.IsHidden
                orderby point.Offset <= offset ? offset - point.Offset : int.MaxValue, point.StartLine
                let file = reader.GetString(reader.GetDocument(point.Document).Name).Split('/', '\\')[^1]
                select FormattableString.Invariant($"{file}:{point.StartLine}");
            return lines.FirstOrDefault();
        }
        catch (Exception error)
            when (error
                    is IOException
                        or UnauthorizedAccessException
                        or BadImageFormatException
                        or InvalidCastException
                        or ArgumentException
            )
        {
            return null;
        }
    }
}
