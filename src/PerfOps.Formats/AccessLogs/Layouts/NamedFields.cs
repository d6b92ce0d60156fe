namespace PerfOps.Formats.AccessLogs.Layouts;

/// <summary>Gathers the fields of one line after another into requests, for logs that name their fields.</summary>
internal sealed class NamedFields
{
    private const string UnknownUnit =
        "The unit of the requests' times is not known, so there is no latency. "
        + "State it with -LogField, as in @{ Milliseconds = 'duration' }.";

    private const string Sampled =
        "The log is a sample, in which a row stands for several requests. Each row counts once here.";

    private bool hasStatus;
    private double? duration;
    private LogField? unit;

    public string? Assumption { get; private set; }

    public void BeginLine()
    {
        hasStatus = false;
        duration = null;
        unit = null;
    }

    /// <summary>Takes note of a field that tells the writer's unit, if it is not null.</summary>
    public void NoteUnit(LogField? told) => unit ??= told;

    public void Take(LogField field, ReadOnlySpan<char> text, ref LoggedRequest request)
    {
        switch (field)
        {
            // A logger may also call a line's level its status.
            case LogField.Status when hasStatus && text is not [>= '0' and <= '9', ..]:
                break;
            case LogField.Title when request.Method.IsEmpty && text.IndexOf(' ') is > 0 and var space:
                request.Method = text[..space];
                break;
            case LogField.SampleCount when Numbers.Parse(text) > 1:
                Assumption ??= Sampled;
                break;

            // A time that brings its unit, as in "1.2ms", needs no other.
            case var _ when FieldNames.RoleOf(field) == LogField.Duration && text is [.., 's']:
                var digits = text.LastIndexOfAnyInRange('0', '9') + 1;
                request.SetDuration(
                    text[..digits],
                    1000 * Durations.UnitSeconds(text[digits..].ToString()) ?? double.NaN
                );
                break;
            case LogField.Duration:
                duration = Numbers.Parse(text) is >= 0 and var amount ? amount : null;
                break;
            default:
                hasStatus |= LogFieldReader.Read(field, text, ref request);
                break;
        }
    }

    /// <returns>False when the line was no request.</returns>
    public bool EndLine(ref LoggedRequest request)
    {
        if (hasStatus && duration is not null && request.Milliseconds is null)
        {
            request.SetDuration(unit is { } known ? duration * LogFieldReader.MillisecondsIn(known) : null);
            Assumption = unit is null ? UnknownUnit : Assumption;
        }

        return hasStatus;
    }
}
