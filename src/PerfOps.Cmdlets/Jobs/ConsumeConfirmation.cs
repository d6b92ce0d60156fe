using System.Management.Automation;
using PerfOps.Messaging;
using PerfOps.Messaging.Execution;
using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Runtime;
using PerfOps.Text;

namespace PerfOps.Jobs;

/// <summary>Asks before messages are consumed that may be somebody's.</summary>
internal sealed class ConsumeConfirmation(PSCmdlet cmdlet, bool isForced, CancellationToken stopped)
{
    /// <summary>Whoever gives -Confirm, as true or as false, has decided how to be asked.</summary>
    public bool IsGiven => isForced || cmdlet.MyInvocation.BoundParameters.ContainsKey("Confirm");

    /// <param name="read">Reads the plan, with or without leave to consume from any queue.</param>
    public Plan Obtain(Func<bool, Plan> read)
    {
        var plan = read(IsGiven);
        var steps = plan
            .AllSteps.OfType<BrokerStep>()
            .Where(step => !step.AllowConsumeExisting)
            .OfType<IConsumingStep>()
            .Where(step => step.Source is not null);

        // A broker that cannot be reached is the run's to report.
        var foreign = WhatIf.IsAsked(cmdlet)
            ? null
            : steps
                .SelectMany(step =>
                    new DiagnosticBag().Try(() => BrokerClient.ForeignAsync(step, stopped).GetAwaiter().GetResult())
                    ?? []
                )
                .FirstOrDefault();
        if (foreign is null)
        {
            return plan;
        }

        Require(foreign);
        return read(true);
    }

    public void Require(string destination)
    {
        var objection = LogText.Line(Topology.Objection(destination));
        try
        {
            if (
                IsGiven
                || (!Console.IsInputRedirected && cmdlet.ShouldContinue($"{objection} Go on?", "Consume messages"))
            )
            {
                return;
            }
        }
        catch (Exception error)
            when (error is PSInvalidOperationException or System.Management.Automation.Host.HostException)
        {
            // Nobody is there to ask.
        }

        throw new PerfOpsException($"{objection} Give -Force, or in a plan Force = $true, to allow that.");
    }
}
