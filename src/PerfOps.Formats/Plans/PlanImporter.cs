using PerfOps.Formats.Plans.Curl;
using PerfOps.Formats.Plans.Har;
using PerfOps.Formats.Plans.HttpFiles;
using PerfOps.Formats.Plans.OpenApi;
using PerfOps.Formats.Plans.Postman;
using PerfOps.Formats.Plans.Requests;
using PerfOps.Scaffolding;

namespace PerfOps.Formats.Plans;

/// <summary>Opens a description or a recording of requests, and recognises which it is from its content.</summary>
internal static class PlanImporter
{
    /// <summary>Whether a text is itself curl commands, and not the name of a file.</summary>
    public static bool IsCommand(string text) => CurlConverter.Recognises(text);

    public static PlanOutline ReadCommand(string text, string source, ImportOptions options)
    {
        RefuseEnvironment(options);
        return new CurlConverter(new ImportSession(options, options.CurrentFolder)).Read(text, source);
    }

    public static PlanOutline Read(string path, ImportOptions options)
    {
        var session = new ImportSession(options, Path.GetDirectoryName(Path.GetFullPath(path))!);
        var text = session.ReadText(path);
        var name = Path.GetFileName(path);
        if (HttpFileConverter.HasExtension(name) || (!DataText.IsJson(text) && HttpFileConverter.Recognises(text)))
        {
            return new HttpFileConverter(session).Read(text, name);
        }

        // An OpenAPI document may quote curl commands in its descriptions.
        if (!DataText.IsJson(text) && !OpenApiConverter.IsNamedIn(text) && CurlConverter.Recognises(text))
        {
            RefuseEnvironment(options);
            return new CurlConverter(session).Read(text, name);
        }

        var document = DataText.Parse(text, name) as MapNode ?? throw Unknown(name);
        if (PostmanConverter.Recognises(document))
        {
            return new PostmanConverter(session).Read(document);
        }

        RefuseEnvironment(options);
        if (OpenApiConverter.Recognises(document))
        {
            return new OpenApiConverter(document, session).Read();
        }

        if (HarConverter.Recognises(document))
        {
            return new HarConverter(document, session).Read();
        }

        throw PostmanConverter.Advice(document) is { } advice
            ? new PerfOpsException($"{name} {advice}")
            : Unknown(name);
    }

    /// <summary>
    /// Fetches an OpenAPI document. No other source is taken from a URL, since those can name local files.
    /// </summary>
    public static async Task<PlanOutline> FetchAsync(Uri address, ImportOptions options, CancellationToken cancellation)
    {
        RefuseEnvironment(options);
        var session = new ImportSession(options, options.CurrentFolder);
        var download = new DocumentDownload(address);
        var text = await download.ReadAsync(session.Note, cancellation).ConfigureAwait(false);
        var isData = DataText.IsJson(text) || OpenApiConverter.IsNamedIn(text);
        if (
            !isData
            || DataText.Parse(text, download.Name) is not MapNode document
            || !OpenApiConverter.Recognises(document)
        )
        {
            throw new PerfOpsException(
                $"{download.Name} is not an OpenAPI document. Give the URL of its JSON or YAML, such as /openapi.json. "
                    + "To test this URL itself, give it as -Uri."
            );
        }

        return new OpenApiConverter(document, session, address).Read();
    }

    private static void RefuseEnvironment(ImportOptions options)
    {
        if (options.Environment is not null)
        {
            throw new PerfOpsException("-Environment is only for a Postman collection or a .http file.");
        }
    }

    private static PerfOpsException Unknown(string name) =>
        new(
            $"{name} is not an OpenAPI document, a HAR file, a Postman collection, a .http file, "
                + "a curl command or a call of Invoke-WebRequest."
        );
}
