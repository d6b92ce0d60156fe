namespace PerfOps.Binding;

/// <summary>Reads the path of a file that a whole result is saved to.</summary>
internal static class ResultFileBinder
{
    // A warning and no refusal, since a result opens again under any name.
    public static string Bind(CmdletContext context, string? path)
    {
        var file = context.Paths.Resolve(path);
        if (Path.HasExtension(file) && !file.EndsWith(".json", StringComparison.OrdinalIgnoreCase))
        {
            var logsRequests = context.Cmdlet.MyInvocation.MyCommand.Parameters.ContainsKey("RequestLog");
            context.Warn(
                $"{Path.GetFileName(file)} gets the result as JSON, whatever its name says. End the name in .json. "
                    + "For CSV, HTML or another format, use Export-PerfReport."
                    + (logsRequests ? " For a row for each request, give -RequestLog." : "")
            );
        }

        return file;
    }
}
