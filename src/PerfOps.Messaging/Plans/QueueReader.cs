using PerfOps.Messaging.Execution;
using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Messaging.Plans;

/// <summary>Reads a plan's Queue, with the same keys among the parameters on top.</summary>
internal sealed class QueueReader(PlanContext context)
{
    private const int DefaultWindow = 1000;
    private const int DefaultConnections = 10;
    private const int MaxPerConnection = 1000;

    private static readonly string[] BodyKeys = ["Body", "Json", "File", "Size", "RandomJson"];
    private static readonly string[] LoadKeys = ["Rate", "Stages", "Users", "Profile"];

    private readonly Fields fields = Merge(context);

    public (BrokerStep Step, LoadShape Load, bool Publishes) Read(LoadShape load)
    {
        var producers = Count("Producers", 0) ?? 1;
        var consumers = Count("Consumers", 0) ?? 1;
        var usage = new BrokerUsage(
            producers > 0,
            Count("ConfirmWindow", 0) != 0,
            (int)(fields["Prefetch"]?.Whole(1, ushort.MaxValue) ?? BrokerUsage.DefaultPrefetch)
        );
        var brokers = new BrokerReader(context, context.Connection);
        var sink = producers == 0 ? null : brokers.Read(null, fields["Option"], usage, fields.Owner);
        BrokerEndpoint? source = null;
        if (consumers > 0)
        {
            var sharesBroker = sink is not null && fields["ConsumerUri"] is null;
            source = sharesBroker ? sink : brokers.Read(fields["ConsumerUri"], fields["Option"], usage, fields.Owner);
        }

        var anySide = sink ?? source ?? throw fields.Owner.Error("there are neither producers nor consumers.");
        var capabilities = anySide.Capabilities;
        var names = fields["Name"] is { } name ? Destinations.Read(name, context.Templates) : null;
        var payloads = new PayloadReader(context);
        var payload = payloads.Read(fields, anySide);
        RefuseIgnoredSettings(sink, source);
        load = Shape(load, producers);
        if (names is null && (sink is null || source is null))
        {
            throw fields.Owner.Error("producers or consumers alone need the name of a queue.");
        }

        var step = new QueueStep(
            producers > 0 ? MessageCounts.PublishSeries : MessageCounts.ConsumeSeries,
            "",
            string.Join(" to ", new[] { sink?.Name, source?.Name }.OfType<string>().Distinct())
        )
        {
            Sink = sink,
            Source = source,
            Destinations = names ?? [$"perfops-{UniqueIds.Brief()}"],
            DeliversOnce =
                source?.Capabilities is { IsFiltered: false, SharesRoutes: false, IsBroadcast: var copies }
                && (!copies || consumers == 1),
            IsUnnamed = names is null,
            Payload = payload,
            Producers = producers,
            Consumers = consumers,
            Connections = Count("Connections", 1)
                ?? Math.Max(
                    DefaultConnections,
                    1 + (Math.Max(Math.Max(producers, consumers), names?.Count ?? 0) / MaxPerConnection)
                ),
            ConfirmWindow =
                sink is null || !capabilities.CanConfirm
                    ? 0
                    : Count("ConfirmWindow", 0) ?? Math.Max(DefaultWindow, capabilities.Batch),
            ConsumerRate = fields["ConsumerRate"]?.Number(PlanLimits.MinRate, PlanLimits.MaxRate),
            ConsumerDelay = StageCycleReader.Read(
                fields["ConsumerDelay"],
                "Delay",
                delay => delay.Duration(),
                TimeSpan.Zero
            ),
            Count = producers == 0 ? load.Iterations : null,
            Keeps = fields["Keep"]?.Boolean() ?? consumers == 0,
            KeepsUnasked = consumers == 0 && fields["Keep"] is null && !anySide.Creates,
            AllowConsumeExisting = names is null || context.AllowConsumeExisting(fields),
            Metrics = [BacklogRecorder.Own, BacklogRecorder.Depth],
        };
        Check(step, payloads.Variables);
        return (Described(step, usage), load, producers > 0);
    }

    private static Fields Merge(PlanContext context)
    {
        var levels = new[] { context.Parameters["Queue"], context.Plan["Queue"] }
            .OfType<Field>()
            .Select(field => field.Node is MapNode ? field.Map(BrokerKeys.Queue) : new Fields(field, [("Name", field)]))
            .ToList();
        var withBody = levels.Find(level => BodyKeys.Any(key => level[key] is not null));
        return new Fields(
            levels[^1].Owner,
            from key in BrokerKeys.Queue
            let value = BodyKeys.Contains(key)
                ? withBody?[key]
                : levels.Select(level => level[key]).FirstOrDefault(found => found is not null)
            where value is not null
            select (key, value)
        );
    }

    private static string Describe(StageCycle<TimeSpan> delay)
    {
        var stages = delay.Stages.Select(stage =>
            $"{Durations.Format(stage.Value)} a message"
            + (
                delay.Stages.Count == 1 || stage.Duration == Durations.MaxDuration
                    ? ""
                    : $" for {Durations.Format(stage.Duration)}"
            )
        );
        return string.Join(" then ", stages);
    }

    private int? Count(string key, int least) => (int?)fields[key]?.Whole(least, PlanLimits.MaxUsers);

    // With no rate stated, each producer is a user, who sends at once or at its interval.
    private LoadShape Shape(LoadShape load, int producers)
    {
        if (LoadKeys.Select(context.Setting).FirstOrDefault(field => field is not null) is { } stated)
        {
            if (producers == 0)
            {
                throw stated.Error(
                    "this is the producers' load, and there are none. For consumers, give ConsumerRate."
                );
            }

            if ((fields["Interval"] ?? fields["StartDelay"]) is { } clash)
            {
                throw clash.Error("give either a rate, or an interval and a start delay.");
            }

            return load;
        }

        var level = Math.Max(producers, 1);
        var ramp = fields["StartDelay"]?.Duration() ?? TimeSpan.Zero;
        if (ramp >= load.Duration)
        {
            throw fields.Required("StartDelay").Error("the start delay must be shorter than the run.");
        }

        List<Stage> stages = [new Stage(level, level, load.Duration - ramp)];
        if (ramp > TimeSpan.Zero)
        {
            stages.Insert(0, new Stage(0, level, ramp));
        }

        return load with
        {
            Pacing = fields["Interval"]?.PositiveDuration() ?? TimeSpan.Zero,
            Stages = stages,
        };
    }

    private void RefuseIgnoredSettings(BrokerEndpoint? sink, BrokerEndpoint? source)
    {
        source?.Support.Require(BrokerSupport.Prefetch, fields["Prefetch"]);
        if (source?.Capabilities.HonoursPrefetch == false && fields["Prefetch"] is { } prefetch)
        {
            throw prefetch.Error("with these options, the broker would ignore it.");
        }

        if (sink?.Capabilities.CanConfirm == false && Count("ConfirmWindow", 0) > 0)
        {
            throw fields.Required("ConfirmWindow").Error("with these options, the broker confirms nothing.");
        }
    }

    private void Check(QueueStep step, IEnumerable<string> variables)
    {
        if (variables.FirstOrDefault() is { } unknown && context.Setting("Setup") is null)
        {
            throw fields.Owner.Error($"nothing gives {{{{{unknown}}}}} a value.");
        }

        var capabilities = (step.Sink ?? step.Source)!.Capabilities;
        if (step.ConfirmWindow > 0 && step.ConfirmWindow < capabilities.Batch)
        {
            throw fields.Owner.Error("the confirm window must hold a whole batch.");
        }

        var canCarryTrace = capabilities.CarriesHeaders || step.Payload.HasRoomForStamp;
        if (!canCarryTrace && step is { Sink: not null, Source: not null })
        {
            throw fields.Owner.Error(
                $"without headers, messages can be followed only by a Size of {MessageTrace.Length} or more."
            );
        }

        if (step.Count is not null && capabilities.AcksOnSend)
        {
            throw fields.Owner.Error(
                "with automatic acknowledgements, consumers cannot stop at a count without destroying further messages."
            );
        }
    }

    private QueueStep Described(QueueStep step, BrokerUsage usage)
    {
        var timeout = context.Setting("Timeout")?.PositiveDuration() ?? step.Timeout;
        string?[] parts =
        [
            step.Producers == 0 ? null : NumberFormat.Plural(step.Producers, "producer"),
            step.Consumers == 0 ? null : NumberFormat.Plural(step.Consumers, "consumer"),
            step.ConsumerRate is { } rate ? $"consuming {NumberFormat.Number(rate)}/s" : null,
            step.ConsumerDelay.Max > TimeSpan.Zero ? Describe(step.ConsumerDelay) : null,
            step.Destinations.Count > 1 ? NumberFormat.Plural(step.Destinations.Count, "destination") : null,
        ];
        var description = string.Join(", ", parts.OfType<string>());
        return step with
        {
            Timeout = timeout,
            Description = description,
            Identity = Fingerprints.OfText(
                FormattableString.Invariant(
                    $"{description} {step.ConfirmWindow} {usage.Prefetch} {step.Connections} {step.Payload.Identity} {BrokerFingerprints.OfOptions(fields)}"
                )
            ),
            OtherSeries =
            [
                .. new[]
                {
                    step.ConfirmWindow > 0 ? MessageCounts.ConfirmSeries : null,
                    step.Source is null ? null : MessageCounts.ConsumeSeries,
                    MessageCounts.ConnectSeries,
                }.OfType<string>(),
            ],
        };
    }
}
