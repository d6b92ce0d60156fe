namespace TestBrokers;

/// <summary>Debian's RabbitMQ, with AMQP 1.0, management, TLS and OAuth 2.</summary>
public sealed class RabbitServer : TestBroker
{
    public const string TokenKey = "a key that only these tests sign with";

    private const string Script = "/usr/lib/rabbitmq/bin/rabbitmq-server";

    private readonly (int Management, int Secure, int Distribution, int Mapper) ports = (
        FreePort(),
        FreePort(),
        FreePort(),
        FreePort()
    );

    public override string Url => $"amqp://guest:guest@127.0.0.1:{Port}";

    public string SecureUrl => $"amqps://guest:guest@127.0.0.1:{ports.Secure}";

    public string ManagementUrl => $"http://127.0.0.1:{ports.Management}";

    public override bool IsInstalled => File.Exists(Script);

    public override void Start()
    {
        var key = MakeCertificate();
        var configuration = $$"""
            [{kernel, [{inet_dist_use_interface, {127,0,0,1} }]},
             {rabbit, [{tcp_listeners, [{"127.0.0.1", {{Port}} }]}, {ssl_listeners, [{"127.0.0.1", {{ports.Secure}} }]},
                       {ssl_options, [{certfile, "{{CaFile}}"}, {keyfile, "{{key}}"}]}, {collect_statistics_interval, 500},
                       {auth_backends, [rabbit_auth_backend_internal, rabbit_auth_backend_oauth2]}]},
             {rabbitmq_management, [{tcp_config, [{ip, "127.0.0.1"}, {port, {{ports.Management}} }]}]},
             {rabbitmq_auth_backend_oauth2, [{resource_server_id, <<"rabbitmq">>}, {key_config, [{default_key, <<"k">>}, {signing_keys,
                 #{<<"k">> => {map, #{<<"alg">> => <<"HS256">>, <<"value">> => <<"{{TokenKey}}">>, <<"kty">> => <<"MAC">>} } } }]}]}].
            """;

        // Erlang would otherwise start a port mapper that outlives the test.
        Launch("epmd", ["-address", "127.0.0.1", "-port", $"{ports.Mapper}"], ports.Mapper);
        Launch(
            Script,
            [],
            Port,
            new()
            {
                ["HOME"] = Folder,
                ["RABBITMQ_CONFIG_FILE"] = Write("rabbitmq.config", configuration),
                ["RABBITMQ_ENABLED_PLUGINS_FILE"] = Write(
                    "plugins",
                    "[rabbitmq_amqp1_0,rabbitmq_management,rabbitmq_auth_backend_oauth2]."
                ),
                ["RABBITMQ_MNESIA_BASE"] = $"{Folder}/data",
                ["RABBITMQ_LOG_BASE"] = $"{Folder}/log",
                ["RABBITMQ_NODENAME"] = $"test{Port}@localhost",
                ["RABBITMQ_DIST_PORT"] = $"{ports.Distribution}",
                ["RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS"] = "-kernel inet_dist_use_interface {127,0,0,1}",
                ["ERL_EPMD_ADDRESS"] = "127.0.0.1",
                ["ERL_EPMD_PORT"] = $"{ports.Mapper}",
            }
        );
    }
}
