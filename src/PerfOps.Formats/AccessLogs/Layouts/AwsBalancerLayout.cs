namespace PerfOps.Formats.AccessLogs.Layouts;

/// <summary>The logs of AWS's Application and Classic Load Balancers.</summary>
internal sealed class AwsBalancerLayout : ILogLayout
{
    public bool TryRead(ReadOnlySpan<char> line, ref LoggedRequest request)
    {
        var fields = new LogFields(line);
        var first = fields.Next();

        // An Application Load Balancer starts with the protocol, and logs when it replied.
        var isClassic = first is [>= '0' and <= '9', ..];
        request.Time = LogTime.Parse(isClassic ? first : fields.Next());
        request.IsTimeOfStart = isClassic;
        fields.Skip(3);

        // The times of the request, the target and the reply. One is -1 when the target never answered.
        double? sum = 0;
        for (var part = 0; part < 3; part++)
        {
            request.SetDuration(fields.Next(), 1000);
            sum += request.Milliseconds;
        }

        request.Milliseconds = sum;
        var hasStatus = request.TrySetStatus(fields.Next());
        fields.Skip(2);
        request.SetBytes(fields.Next());
        if (request.Time is null || !hasStatus || !fields.IsAtQuote)
        {
            return false;
        }

        request.SetRequestLine(fields.Next());
        return true;
    }
}
