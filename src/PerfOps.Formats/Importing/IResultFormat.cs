namespace PerfOps.Formats.Importing;

/// <summary>Another tool's result file.</summary>
internal interface IResultFormat
{
    /// <summary>How to name the format to a user whose file is none of those that we read.</summary>
    string Description { get; }

    /// <summary>Looks only at the outline, so that a flawed file of this format gets this format's error.</summary>
    bool Recognises(ResultSource source);

    /// <summary>Never invents a figure: what the file does not state stays null.</summary>
    void Read(ResultSource source, ResultDraft result);
}
