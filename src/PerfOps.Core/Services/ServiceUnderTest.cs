using System.ComponentModel;
using System.Net.Sockets;
using PerfOps.Plans;
using PerfOps.Text;

namespace PerfOps.Services;

/// <summary>
/// A plan's Service for the length of one test: it is built once, and started and stopped as often as it is asked.
/// </summary>
internal sealed class ServiceUnderTest(ServicePlan plan, Secrets secrets)
{
    private const int MaxPollsForClosing = 100;

    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan StopTimeout = TimeSpan.FromMinutes(1);

    private bool hasRun;
    private bool ignoresTermination;
    private RunningCommand? preparation;
    private volatile RunningCommand? server;

    /// <summary>Whether it stays up from one run to the next, until its owner stops it.</summary>
    public bool IsKept { get; init; }

    public bool IsBuilt { get; set; }

    /// <summary>
    /// The variables that its Start gets beside the plan's own, so that it can be traced and profiled.
    /// </summary>
    public IReadOnlyDictionary<string, string> StartVariables { get; set; } = new Dictionary<string, string>();

    public bool IsStarted => server is not null;

    private string Address => $"{plan.Address.Host}:{plan.Address.Port}";

    /// <summary>The ids of its processes; empty where they cannot be listed.</summary>
    public IReadOnlyList<int> Processes() => server?.Tree.Members() ?? [];

    /// <summary>What its processes have used since it started; null where that is unknown.</summary>
    public TimeSpan? ProcessorTime() => server?.Tree.ProcessorTime();

    /// <summary>Builds it, unless that has been done.</summary>
    /// <returns>Why it could not be built; null when it was.</returns>
    public async Task<string?> BuildAsync(CancellationToken stop)
    {
        var failure = IsBuilt || plan.Build is null ? null : await TryAsync(() => RunToEndAsync(plan.Build, stop));
        IsBuilt = failure is null;
        return failure;
    }

    /// <summary>Builds it if need be, and starts it. It must be stopped whatever came of this.</summary>
    /// <returns>Why it could not be started; null when it was.</returns>
    public async Task<string?> StartAsync(Action<string> showPhase, CancellationToken stop)
    {
        showPhase("building the service");
        if (await BuildAsync(stop) is { } failure)
        {
            return failure;
        }

        showPhase("starting the service");
        return await TryAsync(async () => await PrepareAsync(stop) ?? await LaunchAsync(stop));
    }

    /// <returns>Null once its port is open, and otherwise why it is not.</returns>
    public async Task<string?> WaitForPortAsync(TimeSpan timeout, CancellationToken stop)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(stop);
        deadline.CancelAfter(timeout);
        try
        {
            while (!await IsPortOpenAsync(deadline.Token))
            {
                await Task.Delay(PollInterval, deadline.Token);
            }

            return null;
        }
        catch (OperationCanceledException) when (!stop.IsCancellationRequested)
        {
            return Describe(
                $"did not listen on {Address} within {Durations.Format(timeout)}. "
                    + "Give it {{port}} or the variable PORT, or raise WaitTimeout"
            );
        }
    }

    /// <summary>Waits for the service to end by itself.</summary>
    /// <returns>What to tell the user; null for a command that has only handed the service on, as to Docker.</returns>
    public async Task<string?> WaitForExitAsync(CancellationToken cancellation)
    {
        var running = server!;
        var code = await running.ExitCodeAsync(cancellation);
        if (code == 0 && plan.Stop is not null)
        {
            return null;
        }

        // A command may put the service in the background, and end.
        while (code == 0 && running.Tree.IsRunning)
        {
            await Task.Delay(20 * PollInterval, cancellation);
        }

        return running.Describe($"exited with code {code}");
    }

    /// <summary>Says what went wrong with the running service, and quotes its output.</summary>
    public string Describe(string problem) => server!.Describe(problem);

    /// <returns>Warnings about what did not go well.</returns>
    public async Task<List<string>> StopAsync()
    {
        var warnings = new List<string?>();
        if (server is { } running)
        {
            server = null;
            warnings.Add(await RunStopCommandAsync());

            // A service that is started many times is waited for only once.
            if (!await running.EndAsync(isPatient: !ignoresTermination) && !ignoresTermination)
            {
                ignoresTermination = true;
                warnings.Add(
                    running.Describe($"ignored SIGTERM for {Durations.Format(RunningCommand.Grace)}, and was killed")
                );
            }
        }

        await (preparation?.EndAsync() ?? Task.CompletedTask);
        preparation = null;
        return [.. warnings.OfType<string>()];
    }

    private static async Task<string?> TryAsync(Func<Task<string?>> runCommands)
    {
        try
        {
            return await runCommands();
        }
        catch (Win32Exception error)
        {
            return $"The service's commands cannot be run. {error.Message}";
        }
    }

    // Only the service itself keeps its input open, since some servers end when that closes.
    private static async Task<string?> FailureOfAsync(RunningCommand command, CancellationToken cancellation)
    {
        command.Tree.Root.StandardInput.Close();
        var code = await command.ExitCodeAsync(cancellation);
        return code == 0 ? null : command.Describe($"failed with exit code {code}");
    }

    private async Task<string?> RunToEndAsync(ServiceCommand command, CancellationToken cancellation)
    {
        var running = new RunningCommand(command, plan, secrets);
        try
        {
            return await FailureOfAsync(running, cancellation);
        }
        finally
        {
            await running.EndAsync();
        }
    }

    // What Before leaves running, such as a database, lives as long as the service does.
    private async Task<string?> PrepareAsync(CancellationToken stop)
    {
        preparation = plan.Before is { } before ? new RunningCommand(before, plan, secrets) : null;
        return preparation is null ? null : await FailureOfAsync(preparation, stop);
    }

    private async Task<string?> LaunchAsync(CancellationToken stop)
    {
        // A port may outlast its process by a moment, as may one that Docker has published.
        for (var polls = 0; hasRun && polls < MaxPollsForClosing && await IsPortOpenAsync(stop); polls++)
        {
            await Task.Delay(PollInterval, stop);
        }

        // The test would measure whatever that is, and take it for the service.
        if (await IsPortOpenAsync(stop))
        {
            return $"The service was not started, because something else listens on {Address}. "
                + "Stop that, or test it with -BaseUri.";
        }

        var variables = new Dictionary<string, string>(plan.Environment);
        StartVariables.ToList().ForEach(variable => variables[variable.Key] = variable.Value);
        server = new RunningCommand(plan.Start, plan with { Environment = variables }, secrets, lastResort: plan.Stop);
        hasRun = true;
        return null;
    }

    private async Task<string?> RunStopCommandAsync()
    {
        using var deadline = new CancellationTokenSource(StopTimeout);
        try
        {
            return plan.Stop is { } command ? await RunToEndAsync(command, deadline.Token) : null;
        }
        catch (OperationCanceledException)
        {
            return $"The service's Stop command had not ended after {Durations.Format(StopTimeout)}.";
        }
        catch (Win32Exception error)
        {
            return $"The service's Stop command cannot be run. {error.Message}";
        }
    }

    private async Task<bool> IsPortOpenAsync(CancellationToken cancellation)
    {
        using var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        try
        {
            await socket.ConnectAsync(plan.Address.DnsSafeHost, plan.Address.Port, cancellation);
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
