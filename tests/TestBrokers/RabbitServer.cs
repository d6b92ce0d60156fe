namespace TestBrokers;

/// <summary>RabbitMQ, with AMQP 1.0, STOMP, management, TLS and OAuth 2.</summary>
/// <param name="prefix">A conda environment that holds it; null for Debian's.</param>
public sealed class RabbitServer(string prefix = null) : RabbitInstallation(prefix)
{
    public const string TokenKey = "a key that only these tests sign with";

    private readonly int stompPort = FreePort();

    private readonly (int Management, int Secure, int Distribution) ports = (FreePort(), FreePort(), FreePort());

    public override string Url => $"amqp://guest:guest@127.0.0.1:{Port}";

    public string SecureUrl => $"amqps://guest:guest@127.0.0.1:{ports.Secure}";

    public string ManagementUrl => $"http://127.0.0.1:{ports.Management}";

    public string StompUrl => $"stomp://guest:guest@127.0.0.1:{stompPort}/%2F";

    public override void Start()
    {
        var key = MakeCertificate();
        var configuration = $$"""
            [{kernel, [{inet_dist_use_interface, {127,0,0,1} }]},
             {rabbit, [{tcp_listeners, [{"127.0.0.1", {{Port}} }]}, {ssl_listeners, [{"127.0.0.1", {{ports.Secure}} }]},
                       {ssl_options, [{certfile, "{{CaFile}}"}, {keyfile, "{{key}}"}]}, {collect_statistics_interval, 500},
                       {auth_backends, [rabbit_auth_backend_internal, rabbit_auth_backend_oauth2]}]},
             {rabbitmq_stomp, [{tcp_listeners, [{"127.0.0.1", {{stompPort}} }]}]},
             {rabbitmq_management, [{tcp_config, [{ip, "127.0.0.1"}, {port, {{ports.Management}} }]}]},
             {rabbitmq_auth_backend_oauth2, [{resource_server_id, <<"rabbitmq">>}, {key_config, [{default_key, <<"k">>}, {signing_keys,
                 #{<<"k">> => {map, #{<<"alg">> => <<"HS256">>, <<"value">> => <<"{{TokenKey}}">>, <<"kty">> => <<"MAC">>} } } }]}]}].
            """;

        LaunchPortMapper();
        LaunchNode(
            Port,
            ports.Distribution,
            configuration,
            "rabbitmq_amqp1_0,rabbitmq_stomp,rabbitmq_management,rabbitmq_auth_backend_oauth2"
        );
    }
}
