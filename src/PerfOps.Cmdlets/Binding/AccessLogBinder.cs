using PerfOps.Formats.AccessLogs;
using PerfOps.Formats.AccessLogs.Layouts;

namespace PerfOps.Binding;

/// <summary>Opens an access log as -LogFormat or -LogField describes it.</summary>
internal static class AccessLogBinder
{
    private const string Format = "LogFormat";
    private const string Fields = "LogField";

    /// <summary>Whether the user has said how a log is laid out, and so that the files are logs.</summary>
    public static bool IsStated(CmdletContext context) => (context.Data(Format) ?? context.Data(Fields)) is not null;

    public static AccessLog Open(CmdletContext context, IReadOnlyList<string> files, string? format)
    {
        var fields = context.Data(Fields);
        if (fields is not null && format is not null)
        {
            throw fields.Error($"-{Format} already says what each field holds. Give only one of the two.");
        }

        return new AccessLog(files, format, fields is null ? null : FieldNames.Read(fields));
    }
}
