using System.Collections;
using System.Management.Automation;
using PerfOps.Formats.Results.Objects;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Binding;

/// <summary>Reads measurements from the properties of piped objects.</summary>
internal sealed class ObjectBinder(Arguments arguments)
{
    private static readonly string[] Roles = ["Value", "Unit", "Series", "Run", "Status"];

    private readonly Dictionary<string, string?> named = Roles.ToDictionary(
        role => role,
        role => arguments[$"{role}Property"]?.Text()
    );
    private readonly string? unit = arguments["Unit"]?.Text();
    private readonly ObjectImporter importer = new(
        arguments["Name"]?.Text() ?? "samples",
        hasStatus: arguments["StatusProperty"] is not null
    );
    private bool isChecked;

    public void Add(PSObject? item)
    {
        var isBare = item?.BaseObject is string or ValueType;
        if (item is not null && !isBare && !isChecked)
        {
            RefuseUnknownProperties(item);
        }

        object? Read(string role) =>
            (
                isBare
                    ? role == "Value"
                        ? item
                        : null
                    : item?.BaseObject is IDictionary table
                        ? table[named[role] ?? role]
                        : item?.Properties[named[role] ?? role]?.Value
            ) switch
            {
                PSObject wrapped => wrapped.BaseObject,
                DBNull => null,
                var other => other,
            };
        string? Text(string role) =>
            ObjectData
                .Scalar(Read(role) is System.Net.HttpStatusCode code ? (int)code : Read(role), default)
                .Text.Trim()
                is { Length: > 0 } text
                ? text
                : null;

        var time = Read("Value") as TimeSpan?;
        var value = ObjectData.Scalar(time?.TotalMilliseconds ?? Read("Value"), default);
        importer.Add(
            new ObjectRow(
                value,
                time is null ? unit ?? Text("Unit") : Units.Milliseconds,
                Text("Series"),
                Text("Run"),
                Text("Status")
            )
        );
    }

    public PerfResult Build() => importer.Build();

    // A misspelt property would put all objects in one series, or one run, unnoticed.
    private void RefuseUnknownProperties(PSObject item)
    {
        isChecked = true;
        List<string> names = item.BaseObject is IDictionary table
            ? [.. table.Keys.Cast<object>().Select(key => $"{key}")]
            : [.. item.Properties.Select(property => property.Name)];
        foreach (
            var (role, name) in named.Select(pair => (pair.Key, pair.Value ?? (pair.Key == "Value" ? pair.Key : null)))
        )
        {
            if (name is not null && !names.Contains(name, StringComparer.OrdinalIgnoreCase))
            {
                throw new PerfOpsException(
                    $"-{role}Property: the objects have no property '{name}'. {Suggestion.For(name, names)}"
                );
            }
        }
    }
}
