using System.Runtime.InteropServices;
using PerfOps.Binding;
using PerfOps.Binding.Options;
using PerfOps.Outputs;
using PerfOps.Reports.Model;
using PerfOps.Results;
using PerfOps.Runtime;
using PerfOps.Text;

namespace PerfOps.Jobs;

/// <summary>
/// Sees to it that a gate's webhooks hear of its end exactly once: of its verdict, or else of the error or the signal
/// that kept it from having one.
/// </summary>
internal sealed class GateAlert : IDisposable
{
    private static readonly TimeSpan LastWordsTimeout = TimeSpan.FromSeconds(25);

    private readonly Lock gate = new();
    private readonly CancellationTokenSource giveUp = new();
    private readonly Publisher publisher;
    private readonly FailureMarker marker;
    private readonly RunEnvironment machine;
    private readonly DateTimeOffset startedAt = DateTimeOffset.UtcNow;
    private readonly string name;
    private readonly List<PosixSignalRegistration> signals;
    private bool isSent;

    private GateAlert(CmdletContext context, PublishOptions options)
    {
        string? Given(string parameter) =>
            context.Cmdlet.MyInvocation.BoundParameters.GetValueOrDefault(parameter)?.ToString();

        // Ctrl+C is one of the ends to tell of, so it must not stop these calls.
        publisher = PublisherBinder.Bind(context, options, giveUp.Token);
        machine = context.Machine;
        var test = Given("Name") ?? Given("Path") ?? Given("Uri");
        name = Secrets.SafeName(Given("Name") ?? ShortName(test));
        var history = string.IsNullOrWhiteSpace(Given("History")) ? null : Given("History");
        var place = history is null ? $"{context.Paths.Folder} {Given("BaseUri")}" : "";
        marker = new FailureMarker(
            $"{test}\n{Given("Profile")}\n{machine.Branch}\n{history}\n{place}",
            HistoryPath(context, history)
        );
        signals = SignalGuard.OnTermination(signal => SendFailure($"It was stopped by {signal}."));
    }

    /// <summary>Null when there is nobody to tell, in a dry run, and when the webhooks themselves are wrong.</summary>
    public static GateAlert? For(CmdletContext context)
    {
        try
        {
            var options = context.Read<PublishOptions>();
            var isWanted = !WhatIf.IsAsked(context.Cmdlet) && PublisherBinder.Bind(context, options).Webhooks.Count > 0;
            return isWanted ? new GateAlert(context, options) : null;
        }
        catch (PerfOpsException)
        {
            return null;
        }
    }

    /// <summary>Tells of the gate's results.</summary>
    /// <returns>Warnings.</returns>
    public List<string> Send(Report report, CancellationToken stop)
    {
        lock (gate)
        {
            if (isSent)
            {
                return [];
            }

            isSent = true;
            using var onStop = stop.Register(() => giveUp.CancelAfter(LastWordsTimeout));
            try
            {
                return publisher.NotifyAsync(report with { FailingSince = marker.Since }).GetAwaiter().GetResult();
            }
            catch (OperationCanceledException)
            {
                return ["The alert was not sent in time."];
            }
            finally
            {
                marker.Note(report.HasFailed, startedAt);
            }
        }
    }

    /// <summary>Tells of an end with no result, unless the gate's end has been told. From any thread.</summary>
    /// <returns>Warnings.</returns>
    public List<string> SendFailure(string cause)
    {
        var run = new Run
        {
            StartedAt = startedAt,
            AbortReason = $"The gate could not do its work. {cause}",
            Environment = machine,
            Series = [],
            Timeline = [],
            Warnings = [],
        };
        return Send(new Report([new PerfResult(name, [run])]), new CancellationToken(canceled: true));
    }

    public void Dispose()
    {
        signals.ForEach(signal => signal.Dispose());
        lock (gate)
        {
            isSent = true;
            giveUp.Dispose();
        }
    }

    // A URL's path and query may hold a secret.
    private static string ShortName(string? test) =>
        Uri.TryCreate(test, UriKind.Absolute, out var url) && !url.IsFile ? url.Authority
        : string.IsNullOrWhiteSpace(test) ? "gate"
        : Path.GetFileName(test).Split('?')[0];

    private static string? HistoryPath(CmdletContext context, string? history)
    {
        try
        {
            return context.Paths.ResolveOptional(history);
        }
        catch (Exception error) when (error is PerfOpsException or System.Management.Automation.SessionStateException)
        {
            return null;
        }
    }
}
