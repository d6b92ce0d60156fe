using PerfOps.Messaging.Brokers;
using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Protocols.Http.Client;

namespace PerfOps.Messaging.Plans;

/// <summary>Reads a broker's URL, credentials and options.</summary>
internal sealed class BrokerReader(PlanContext context, ConnectionSettings connection)
{
    /// <summary>Reads the broker of a Publish or Consume step.</summary>
    public BrokerEndpoint ReadForStep(Fields step) =>
        Read(step["Broker"], step["Option"], new BrokerUsage(Publishes: true), step.Owner);

    /// <param name="owner">What needs the broker, for an error when none is named.</param>
    public BrokerEndpoint Read(Field? url, Field? option, BrokerUsage usage, Field owner)
    {
        var templates = context.Templates;
        url ??=
            context.Setting("BaseUri") is { } stated
            && !templates.ReadFixed(stated).StartsWith("http", StringComparison.OrdinalIgnoreCase)
                ? stated
                : FromEnvironment();
        var text = url is null ? null : templates.ReadFixed(url);
        if (context.IsInspection && (text is null || text.Contains(PlanContext.UnsetHost, StringComparison.Ordinal)))
        {
            context.Diagnostics.Warn("The broker's URL is not known here, so its options were not checked.");
            text = $"amqp://{PlanContext.UnsetHost}";
            option = null;
        }

        var (address, create) = BrokerList.Resolve(
            url ?? owner,
            text ?? throw owner.Error("no broker is named. Give its URL, or set PERF_BROKER_URL.")
        );
        RefuseUnlessPermitted(address, owner);

        var auth = context.Setting("Auth")?.OpenMap();
        string? Stated(string key) => auth?[key] is { } field ? templates.ReadFixed(field) : null;

        var password = Stated("Password") ?? address.Password ?? templates.Variable("PERF_BROKER_PASSWORD");
        var token = Stated("Bearer");
        templates.KeepSecret(password);
        templates.KeepSecret(token);
        option ??= new Field(new MapNode(owner.At, []), "");
        var settings = new BrokerSettings
        {
            Address = address,
            Context = context,
            Option = option,
            Connection = connection,
            Usage = usage,
            User = Stated("User") ?? address.User ?? templates.Variable("PERF_BROKER_USER"),
            Password = password,
            Token = token is not null ? _ => Task.FromResult(token) : Tokens(),
            CaFile = option.OpenMap()[CertificateValidator.Key] is { } file
                ? context.Open(file, CertificateValidator.Check)
                : connection.CaFile,
        };
        var broker = create(settings);
        var support = BrokerList.SupportOf(address);
        RefuseIgnoredSettings(support, settings, url ?? owner);
        return new BrokerEndpoint(broker, address.ToString())
        {
            Creates = settings.Creates,
            Support = support,
            Hosts = broker.Capabilities.ChoosesHosts ? [address.Hosts[0]] : address.Hosts,
        };
    }

    private void RefuseIgnoredSettings(BrokerSupport support, BrokerSettings settings, Field url)
    {
        var address = settings.Address;
        support.Require(BrokerSupport.SeveralHosts, address.Hosts.Count > 1 ? url : null);
        support.Require(BrokerSupport.Path, address.Path.Length > 0 ? url : null);
        support.Require(BrokerSupport.User, address.User is null ? null : url);
        support.Require(BrokerSupport.Trust, settings.Option.OpenMap()[CertificateValidator.Key]);

        // In a plan that also sends requests, the credentials may be meant for those.
        if (context.Plan["Scenarios"] is null && context.Parameters["Scenarios"] is null)
        {
            var auth = context.Setting("Auth");
            support.Require(settings.Token is null ? BrokerSupport.User : BrokerSupport.Token, auth);
            support.Require(BrokerSupport.Certificate, context.Setting("Certificate"));
        }
    }

    private Field? FromEnvironment() =>
        BrokerList.Variables.Where(name => context.Templates.Variable(name) is not null).ToList() switch
        {
            [] => null,
            [var first, var second, ..] when first != BrokerList.Variables.First() => throw new PerfOpsException(
                $"Both {first} and {second} are set. Give the broker's URL."
            ),
            [var name, ..] => new Field(
                new ScalarNode(new Location(name), ScalarKind.Text, context.Templates.Variable(name)!),
                ""
            ),
        };

    /// <summary>Null unless the plan uses OAuth.</summary>
    private Func<CancellationToken, Task<string>>? Tokens()
    {
        if (connection.OAuth is null)
        {
            return null;
        }

        var source = new HttpTransport(connection).Tokens!.Fixed
            ?? throw context
                .Setting("Auth")!
                .Error("a broker's connection has one account, so User cannot be a variable.");
        return async cancellation =>
        {
            var result = await source.GetAsync(cancellation);
            return result.Token ?? throw new PerfOpsException($"{result.Failure}");
        };
    }

    private void RefuseUnlessPermitted(BrokerAddress address, Field owner)
    {
        if (context.Permits is { } permits && !address.Hosts.All(host => permits(host.Name, host.Port)))
        {
            throw owner.Error($"{address} is not on this agent's allow-list.");
        }
    }
}
