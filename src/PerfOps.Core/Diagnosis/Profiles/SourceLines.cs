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
    public static string? Find(string assembly, int methodToken, int offset) =>
        Statements(assembly, methodToken)
            .Where(statement => statement.File is not null)
            .OrderBy(statement => statement.Offset <= offset ? offset - statement.Offset : int.MaxValue)
            .ThenBy(statement => statement.Line)
            .Select(statement => FormattableString.Invariant($"{statement.File}:{statement.Line}"))
            .FirstOrDefault();

    /// <returns>The offset at which the next statement starts; null when none is known.</returns>
    public static int? NextStatement(string assembly, int methodToken, int offset) =>
        Statements(assembly, methodToken).Where(statement => statement.Offset > offset).Min(next => (int?)next.Offset);

    /// <summary>
    /// Whether an error means that an assembly or its symbols are missing, or are not as they were loaded.
    /// </summary>
    public static bool IsUnreadable(Exception error) =>
        error
            is IOException
                or UnauthorizedAccessException
                or BadImageFormatException
                or InvalidCastException
                or InvalidOperationException
                or ArgumentException;

    // What the compiler has added has no file.
    private static List<(int Offset, string? File, int Line)> Statements(string assembly, int methodToken)
    {
        try
        {
            using var symbols = MetadataReaderProvider.FromPortablePdbStream(
                File.OpenRead(Path.ChangeExtension(assembly, ".pdb"))
            );
            var reader = symbols.GetMetadataReader();
            var method = reader.GetMethodDebugInformation((MethodDefinitionHandle)MetadataTokens.Handle(methodToken));
            return
            [
                .. from point in method.GetSequencePoints()
                let path = point.IsHidden ? null : reader.GetString(reader.GetDocument(point.Document).Name)
                select (point.Offset, path?.Split('/', '\\')[^1], point.StartLine),
            ];
        }
        catch (Exception error) when (IsUnreadable(error))
        {
            return [];
        }
    }
}
