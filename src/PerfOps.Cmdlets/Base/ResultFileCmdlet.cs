using System.Management.Automation;
using PerfOps.Binding;
using PerfOps.Results;

namespace PerfOps.Base;

/// <summary>The base of the cmdlets that save the one piped result to a file.</summary>
public abstract class ResultFileCmdlet : ResultCmdlet
{
    private string file = "";

    private protected ResultFileCmdlet() { }

    [Parameter(Mandatory = true, Position = 0), AllowNull, AllowEmptyString]
    public string? Path { get; set; }

    [Parameter]
    public SwitchParameter PassThru { get; set; }

    private protected sealed override void Prepare() => file = ResultFileBinder.Bind(Context, Path);

    private protected sealed override void Finish()
    {
        if (!HasResults($"{file} was not written"))
        {
            return;
        }

        if (Received is not [var result])
        {
            throw new PerfOpsException(
                $"{Received.Count} results came down the pipeline, and {file} can hold one. Combine them with "
                    + "Merge-PerfResult -As Repeats, or save each to a file of its own."
            );
        }

        Save(result, file);
        if (PassThru)
        {
            WriteObject(result);
        }
    }

    private protected abstract void Save(PerfResult result, string file);
}
