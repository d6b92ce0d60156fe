using System.Globalization;
using System.Text.RegularExpressions;
using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Templates;
using PerfOps.Text;

namespace PerfOps.Protocols.Http;

/// <summary>
/// Reads the headers of one HTTP step, from the plan, the step and the parameters in rising order of precedence. A
/// header that could not be sent as it is stated is refused.
/// </summary>
internal sealed partial class HeaderReader
{
    private const string ContentType = "Content-Type";
    private const string ContentLength = "Content-Length";
    private const string Authorization = "Authorization";

    // HTTP/2 forbids these, since they speak of a connection that it shares between requests.
    private static readonly string[] Http1Headers = ["Connection", "Proxy-Connection", "Transfer-Encoding", "Upgrade"];

    private readonly Dictionary<string, Field> fields = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, Template> headers = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> ownNames = new(StringComparer.OrdinalIgnoreCase);
    private readonly PlanContext context;
    private readonly Fields step;

    public HeaderReader(PlanContext context, Fields step, UrlTemplate address, VariableScope variables)
    {
        this.context = context;
        this.step = step;
        GatherFields();
        foreach (var (name, field) in fields)
        {
            var value = Diagnostics.Try(() => ReadValue(field));
            if (value is not null && (ownNames.Contains(name) || !variables.IsPremature(value)))
            {
                headers[name] = value;
            }
        }

        AddAuthorization(address, variables);
        KeepSecrets();
        RefuseWhatHttp2Forbids();
    }

    /// <summary>The headers that the step itself states.</summary>
    public IReadOnlySet<string> OwnNames => ownNames;

    public string? StatedContentType => headers.GetValueOrDefault(ContentType)?.Constant;

    /// <summary>A body of no bytes if a length is stated, so that the header goes out whatever the method.</summary>
    public BodyTemplate? StatedEmptyBody =>
        headers.ContainsKey(ContentLength) ? new BodyTemplate("", identity: "", new BodyPart(Bytes: [])) : null;

    private DiagnosticBag Diagnostics => context.Diagnostics;

    /// <summary>All the headers but Content-Length, which the client counts itself.</summary>
    public Dictionary<string, Template> WithThoseOf(BodyTemplate? body)
    {
        var all = new Dictionary<string, Template>(headers, StringComparer.OrdinalIgnoreCase);
        if (all.Remove(ContentLength, out var length))
        {
            CheckLength(length, body);
        }

        if (body is null || all.TryAdd(ContentType, body.ContentType) || step["Multipart"] is null)
        {
            return all;
        }

        if (StatedContentType is null)
        {
            Refuse(ContentType, "the type of a multipart body must be fixed, since it names the boundary.");
        }

        all[ContentType] = body.ContentType;
        return all;
    }

    // The name is not quoted: one that is wrong is often a whole header, value and all.
    private static string ReadName(MapEntry entry)
    {
        if (!HeaderName().IsMatch(entry.Key))
        {
            throw entry.At.Error("a header's name may hold only letters, digits and hyphens. Write Name = 'value'.");
        }

        return entry.Key;
    }

    private void GatherFields()
    {
        foreach (var level in new[] { context.Plan, step, context.Parameters })
        {
            var entries = Diagnostics.EachEntry(level["Headers"], (key, value) => Tuple.Create(ReadName(key), value));
            foreach (var (name, value) in entries)
            {
                if (level == step)
                {
                    ownNames.Add(name);
                }
                else if (name.Equals(ContentType, StringComparison.OrdinalIgnoreCase) && !FitsBody(value))
                {
                    continue;
                }
                else
                {
                    ownNames.Remove(name);
                }

                fields[name] = value;
            }
        }

        if (step["ContentType"] is { } contentType)
        {
            fields[ContentType] = contentType;
            ownNames.Add(ContentType);
        }
    }

    // A type that is stated for all steps is meant for their JSON, say, and not for the one that posts a form.
    private bool FitsBody(Field contentType)
    {
        var text = (contentType.Node as ScalarNode)?.Text;
        if (step["Multipart"] is not null)
        {
            return ContentTypes.IsMultipart(text);
        }

        return step["Form"] is null || ContentTypes.IsForm(text);
    }

    private Template ReadValue(Field field) =>
        Template.Join(
            field.Items().SelectMany(item => new[] { ", ", context.Templates.ReadWhole(item, Escapes.Header) }).Skip(1)
        );

    private void AddAuthorization(UrlTemplate address, VariableScope variables)
    {
        if (context.Connection.Authorization is { } stated && !variables.IsPremature(stated))
        {
            headers.TryAdd(Authorization, stated);
        }

        if ((address.Example ?? address.Base)?.UserInfo is { Length: > 0 } user)
        {
            var userAndPassword = Uri.UnescapeDataString(user) + (user.Contains(':') ? "" : ":");
            headers.TryAdd(Authorization, ConnectionReader.Basic(userAndPassword));
        }
    }

    private void KeepSecrets()
    {
        foreach (var (name, template) in headers)
        {
            if (template.Constant is { } value && !name.Equals("Host", StringComparison.OrdinalIgnoreCase))
            {
                context.Templates.KeepIfSecret(name, value);
                var isCookie = name.Equals("Cookie", StringComparison.OrdinalIgnoreCase);
                var lastPair = value[(value.LastIndexOf(' ') + 1)..].Split('=', 2);
                context.Templates.KeepIfSecret(isCookie ? lastPair[0] : name, lastPair[isCookie ? ^1 : 0]);
            }
        }
    }

    private void RefuseWhatHttp2Forbids()
    {
        if (context.Connection.HttpVersion.Major < 2)
        {
            return;
        }

        foreach (var name in Http1Headers.Where(headers.ContainsKey))
        {
            // Keeping the connection alive is what HTTP/2 does anyway.
            if (!"keep-alive".Equals(headers[name].Constant, StringComparison.OrdinalIgnoreCase))
            {
                Refuse(name, "HTTP/2 cannot carry this header. Leave it out, or use HTTP/1.1.");
            }
        }
    }

    private void CheckLength(Template stated, BodyTemplate? body)
    {
        if (stated.Constant is null || body is { IsConstant: false })
        {
            Refuse(ContentLength, "the length is not the same in every request. Leave it out, and it is counted.");
            return;
        }

        var length = body?.Render(new StandInContext("")).Length ?? 0;
        if (stated.Constant != length.ToString(CultureInfo.InvariantCulture))
        {
            var bytes = NumberFormat.Plural(length, "byte");
            Refuse(ContentLength, $"the body has {bytes}. Leave the length out, and it is counted.");
        }
    }

    private void Refuse(string header, string reason) => Diagnostics.Add(fields[header].Error(reason));

    [GeneratedRegex(@"^[A-Za-z0-9!#$%&'*+.^_`|~-]+\z")]
    private static partial Regex HeaderName();
}
