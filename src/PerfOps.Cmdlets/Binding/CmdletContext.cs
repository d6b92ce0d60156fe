using System.Management.Automation;
using System.Reflection;
using PerfOps.Binding.Options;
using PerfOps.Monitoring.Generator;
using PerfOps.Parameters;
using PerfOps.Parsing;
using PerfOps.Results;
using PerfOps.Runtime;
using PerfOps.Text;
using PerfOps.Values;
using PerfOps.Values.Literals;

namespace PerfOps.Binding;

/// <summary>
/// What the code behind a cmdlet needs of PowerShell: paths, streams and cancellation. For the pipeline thread only.
/// </summary>
/// <param name="stopped">Is signalled on Ctrl+C, from another thread.</param>
internal sealed class CmdletContext(PSCmdlet cmdlet, CancellationToken stopped)
{
    public PSCmdlet Cmdlet => cmdlet;

    public CancellationToken Stopped => stopped;

    public PathResolver Paths { get; } = new(cmdlet);

    public WarningWriter Warnings { get; } = new(cmdlet);

    /// <summary>Whether this call has written its -RequestLog.</summary>
    public bool HasRequestLog { get; set; }

    /// <summary>The place of an error that is about the call as a whole.</summary>
    public Location At => new(cmdlet.MyInvocation.MyCommand.Name);

    /// <summary>This machine, and the checkout that PowerShell's location is in.</summary>
    public RunEnvironment Machine => MachineInfo.Describe(Paths.Folder);

    /// <summary>The place of an error that is about one parameter.</summary>
    public static Location AtParameter(string parameter) => new("-" + parameter);

    /// <summary>Writes a warning, unless the pipeline has printed the same one before.</summary>
    public void Warn(string message) => Warnings.Write(message);

    /// <summary>Writes each warning once, and passes over nulls.</summary>
    public void WarnAll(params IEnumerable<string?> messages)
    {
        foreach (var message in messages.OfType<string>())
        {
            Warn(message);
        }
    }

    /// <summary>Tells a user of -Verbose what was read, chosen or written.</summary>
    public void Verbose(string message) => cmdlet.WriteVerbose(LogText.Line(message));

    /// <summary>Writes a line to the host. The caller sees to it that the line is safe in a CI log.</summary>
    public void WriteHost(string line) =>
        cmdlet.WriteInformation(new HostInformationMessage { Message = line }, ["PSHOST"]);

    /// <summary>Whether a parameter was given, if only as $null.</summary>
    public bool IsBound(string parameter) => cmdlet.MyInvocation.BoundParameters.ContainsKey(parameter);

    /// <summary>
    /// A parameter's argument as plan data, so that the code which reads a plan's key can read it, and name the
    /// parameter in its errors. It is null when no argument was given.
    /// </summary>
    public Field? Data(string parameter)
    {
        if (cmdlet.MyInvocation.BoundParameters.GetValueOrDefault(parameter) is not { } boundValue)
        {
            return null;
        }

        var argument = DeferredArgumentAttribute.Original(boundValue);
        return new Field(
            ObjectData.From(argument, AtParameter(parameter), cmdlet.SessionState, SourceOf(parameter)),
            ""
        );
    }

    /// <summary>The arguments of a group of parameters, and of the groups that it holds.</summary>
    public TGroup Read<TGroup>()
        where TGroup : ParameterGroup, new() => (TGroup)Fill(new TGroup());

    /// <summary>Where to look up the text that was typed for a parameter.</summary>
    public ValueSource SourceOf(string parameter) => new(cmdlet, parameter);

    /// <summary>Reads a .psd1, JSON or YAML file.</summary>
    /// <param name="kind">What the file is, such as "plan".</param>
    public DataNode ReadDataFile(string kind, string path)
    {
        var file = Paths.Resolve(path);
        Verbose($"Reading the {kind} {file}.");
        return DataFile.Read(file, Warn);
    }

    private ParameterGroup Fill(ParameterGroup group)
    {
        foreach (var property in group.GetType().GetProperties())
        {
            if (property.GetValue(group) is ParameterGroup inner)
            {
                Fill(inner);
            }
            else if (ParameterGroup.IsParameter(property) && IsBound(property.Name))
            {
                property.SetValue(group, ArgumentOf(property));
            }
        }

        return group;
    }

    private DataNode Resolved(DataNode files) =>
        files switch
        {
            ScalarNode path => new ObjectNode(path.At, new NamedFile(Paths.Resolve(path.Text))),
            ListNode list => new ListNode(list.At, [.. list.Items.Select(Resolved)]),
            _ => files,
        };

    private object? ArgumentOf(PropertyInfo parameter)
    {
        if (parameter.PropertyType == typeof(Field))
        {
            var data = Data(parameter.Name);
            return data is not null && parameter.IsDefined(typeof(NamesFileAttribute))
                ? data with
                {
                    Node = Resolved(data.Node),
                }
                : data;
        }

        return cmdlet.GetType().GetProperty(parameter.Name)!.GetValue(cmdlet) switch
        {
            SwitchParameter flag => flag.IsPresent,
            null when parameter.PropertyType.IsArray => Array.CreateInstanceFromArrayType(parameter.PropertyType, 0),
            var value => value,
        };
    }
}
