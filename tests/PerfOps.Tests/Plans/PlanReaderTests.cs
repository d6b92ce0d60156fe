using System.Text;
using System.Text.Json.Nodes;
using PerfOps.Messaging.Plans;
using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Protocols;
using PerfOps.Protocols.Scripts;

namespace PerfOps.Tests.Plans;

public class PlanReaderTests
{
    private const string OneStep = "\nBaseUri: http://127.0.0.1\nScenarios: { Name: api, Steps: { Path: /a } }";
    private const string Ramped = "Stages: [{ Rate: 50, Duration: 5s, Ramp: true }, { Rate: 50, Duration: 15s }]";

    [Theory]
    [InlineData("", "{}", "1 user for 10s, paced at 1s")]
    [InlineData("", "{ Rate: 5 }", "5/s for 10s")]
    [InlineData("", "{ Users: 20, Duration: 1m }", "20 users for 1m")]
    [InlineData("", "{ Users: 4, Iterations: 1000 }", "4 users, 1,000 iterations")]
    [InlineData("", "{ Profile: load }", "0 to 20 users over 5s, then 20 users for 1m, paced at 1s")]
    [InlineData("", "{ Profile: Stress }", "10 to 100 users over 2m, paced at 1s")]
    [InlineData("", "{ Profile: Smoke, Pacing: 0, Duration: 2s }", "1 user for 2s")]
    [InlineData("", "{ Profile: Smoke, Rate: 7 }", "7/s for 10s")]
    [InlineData(
        "",
        "{ Profile: Spike, Users: 10, Duration: 9s }",
        "1 user for 3s, then 10 users for 2s, then 1 user for 4s, paced at 1s"
    )]
    [InlineData(Ramped, "{}", "0 to 50/s over 5s, then 50/s for 15s")]
    [InlineData(Ramped, "{ Profile: Smoke }", "1 user for 10s, paced at 1s")]
    [InlineData(Ramped, "{ Rate: 10 }", "0 to 10/s over 5s, then 10/s for 15s")]
    [InlineData(Ramped, "{ Duration: 4s }", "0 to 50/s over 1s, then 50/s for 3s")]
    [InlineData(Ramped, "{ Users: 2, Duration: 4s }", "2 users for 4s")]
    [InlineData(Ramped + "\nProfile: Smoke", "{}", "1 user for 10s, paced at 1s")]
    [InlineData("Users: 3\nIterations: 30", "{ Users: 5 }", "5 users, 30 iterations")]
    public void Parameters_beat_a_profile_and_a_profile_replaces_the_stages(
        string plan,
        string parameters,
        string load
    ) => Assert.Equal(load, Make.Plan(plan + OneStep, parameters).Load.ToString());

    [Theory]
    [InlineData("{}", 0)]
    [InlineData("{ Profile: Load }", 2)]
    [InlineData("{ Profile: Load, WarmUp: 0 }", 0)]
    public void There_is_a_warm_up_only_when_something_asks_for_one(string parameters, double seconds) =>
        Assert.Equal(seconds, Make.Plan(OneStep, parameters).WarmUp.TotalSeconds);

    [Theory]
    [InlineData(
        "Stages:\n- { Rate: 1, Duration: 1 }\n- Durration: 5s",
        "line 3: unknown key 'Durration' in Stages[1]. Did you mean 'Duration'?"
    )]
    [InlineData("WarmUp: 5x", "line 1: WarmUp: '5x' is not a duration")]
    [InlineData("Profile: Smok", "Did you mean 'Smoke'?")]
    [InlineData("Rate: 0", "line 1: Rate: expected a number from 0.001")]
    [InlineData("Users: 2.5", "expected a whole number")]
    [InlineData("Users: 1\nusers: 2", "line 2: the key 'users' appears twice")]
    [InlineData(
        "Thresholds:\n- p95 < 1s\n- erors < 1%",
        "line 3: Thresholds[1]: In the rule 'erors < 1%': unknown metric 'erors'. Did you mean 'errors'?"
    )]
    [InlineData("Thresholds: 'apo: p95 < 1s'", "no series matches 'apo'. Did you mean 'api'?")]
    [InlineData("Stages: [{ Rate: 1, Duration: 1 }, { Users: 1, Duration: 1 }]", "all stages must use Rate")]
    [InlineData("Stages: { Rate: 0, Duration: 1 }", "hold no load")]
    [InlineData("Stages: { Rate: 1 }", "the key 'Duration' is missing")]
    [InlineData("Headers: { A: '{{env.MISSING}}' }", "the environment variable MISSING is not set")]
    [InlineData("Headers: { A: \"x\\r\\nB: y\" }", "cannot hold a line break")]
    public void A_fault_is_refused_with_its_file_line_and_a_way_out(string plan, string expected)
    {
        var message = Make.Refusal(() => Make.Plan(plan + OneStep));

        Assert.StartsWith("api.yaml line ", message);
        Assert.Contains(expected, message);
    }

    [Theory]
    [InlineData("[{ Steps: { Path: /a } }, { Steps: { Path: '/a?page=2' } }]", "both be reported as 'a'")]
    [InlineData("{ Name: Total, Steps: { Path: /a } }", "'total' stands for all series")]
    [InlineData("[]", "at least one scenario")]
    [InlineData("{ Steps: { Name: a } }", "give one of the keys Path, WebSocket, ")]
    [InlineData("{ Steps: { Path: /a, Method: GTE } }", "Did you mean 'GET'?")]
    [InlineData("{ Steps: { Path: 'ftp://me:CANARY@127.0.0.1/a?key=CANARY' } }", "'ftp://127.0.0.1/a' is not an http")]
    [InlineData("{ Steps: { Path: 'http://me:CAN/ARY@127.0.0.1/a' } }", "'http://127.0.0.1/a' is not an http")]
    [InlineData("{ Steps: { Path: 'localhost:8080/a' } }", "has no scheme")]
    public void A_faulty_scenario_is_refused(string scenarios, string expected) =>
        Assert.Contains(expected, Make.Refusal(() => Make.Plan($"BaseUri: http://127.0.0.1\nScenarios: {scenarios}")));

    [Theory]
    [InlineData("", "{}", "http://127.0.0.1:1/a")]
    [InlineData("BaseUri: http://127.0.0.1:2/v1/", "{}", "http://127.0.0.1:2/v1/a")]
    [InlineData("BaseUri: '{{env.UNSET}}'", "{ BaseUri: 'http://127.0.0.1:3?k=v' }", "http://127.0.0.1:3/a?k=v")]
    public void The_base_URL_is_the_parameter_then_the_plans_then_the_variable(
        string plan,
        string parameters,
        string url
    )
    {
        var read = Make.Plan(
            plan + "\nScenarios: { Steps: { Path: /a } }",
            parameters,
            new() { ["PERF_TEST_URL"] = "http://127.0.0.1:1" }
        );

        Assert.Equal(url, read.FirstRequest().Address.Example.AbsoluteUri);
    }

    [Fact]
    public void A_plan_of_too_many_series_is_refused()
    {
        var steps = string.Join(',', Enumerable.Range(0, 5001).Select(number => $"{{ Name: s{number}, Path: / }}"));

        Assert.Contains(
            "5,001 series",
            Make.Refusal(() => Make.Plan($"{{ BaseUri: 'http://localhost', Scenarios: {{ Steps: [{steps}] }} }}"))
        );
    }

    [Fact]
    public void A_variable_is_escaped_for_the_place_where_it_stands()
    {
        var step = Make.Plan(
                "BaseUri: http://127.0.0.1\nScenarios: { Steps: { Path: '/{{env.V}}?q={{env.V}}', Json: { v: '{{env.V}}' } } }",
                environment: new() { ["V"] = "a/\"b&c" }
            )
            .FirstRequest();

        Assert.Equal("/a%2F%22b%26c?q=a%2F%22b%26c", step.Address.Example.PathAndQuery);
        Assert.Equal("{\"v\":\"a/\\\"b&c\"}", Encoding.UTF8.GetString(step.Body.Render(null)));
    }

    [Fact]
    public void Every_fault_is_found_in_one_pass()
    {
        var diagnostics = Make.Inspect(
            YamlParser.Parse(
                """
                Stages: [{ Rate: 1, Durration: 5x }, { Rate: many, Duration: 1 }]
                Headers: { X-Key: '{{env.UNSET}}' }
                Thresholds: [p95 << 1, 'shop/cat: p95 < 1s', { Rule: count > 5, AbortAfter: 1 }]
                Scenarios:
                - { Name: shop, Steps: [{ Name: cart, Path: '/{{tokn}}', Method: GTE }, { Path: /b, Extract: { id: '$[' } }] }
                - { Feed: absent.csv, Steps: { Path: '/{{rand_int 9}}', Body: a, Json: b } }
                """,
                "api.yaml"
            )
        );

        string[] expected =
        [
            "'Durration'",
            "'5x'",
            "'many'",
            "'GTE'",
            "{{tokn}}",
            "not a JSONPath",
            "absent.csv",
            "{{rand_int 1 100}}",
            "not both",
            "p95 << 1",
            "'shop/cart'?",
            "only at the end",
        ];
        Assert.Equal(expected.Length, diagnostics.Errors.Count);
        Assert.All(expected, text => Assert.Single(diagnostics.Errors, error => error.Contains(text)));
        Assert.Equal(2, diagnostics.Warnings.Count);
    }

    [Theory]
    [InlineData("{}", "a: 5/s for 2s; b and c: 3 users for 4s")]
    [InlineData("{ Duration: 8s }", "a: 5/s for 8s; b and c: 3 users for 8s")]
    [InlineData("{ Profile: Smoke }", "1 user for 10s, paced at 1s")]
    public void A_scenarios_own_load_stands_until_parameters_give_another(string parameters, string load)
    {
        var plan = Make.Plan(
            "BaseUri: http://127.0.0.1\nUsers: 3\nDuration: 4\nScenarios: [{ Rate: 5, Duration: 2, Steps: { Path: a } }, { Steps: { Path: b } }, { Steps: { Path: c } }]",
            parameters
        );

        Assert.Equal(load, Fingerprints.OfWorkload(plan).Description);
    }

    [Fact]
    public void A_rule_that_YAML_takes_for_a_table_is_still_a_rule() =>
        Assert.Equal("api: p95 < 1s", Make.Plan("Thresholds:\n- api: p95 < 1s" + OneStep).Thresholds[0].Rule.Text);

    [Fact]
    public void The_schema_names_exactly_the_keys_that_are_read()
    {
        var schema = JsonNode.Parse(File.ReadAllText(Checkout.Path("module/schemas/plan.schema.json")));
        static IEnumerable<string> Keys(JsonNode node) =>
            node["properties"].AsObject().Select(pair => pair.Key).Order();

        Assert.Equal(PlanKeys.Plan.Order(), Keys(schema));
        Assert.Equal(PlanKeys.Stage.Order(), Keys(schema["$defs"]["stage"]));
        Assert.Equal(PlanKeys.Scenario.Order(), Keys(schema["$defs"]["scenario"]));
        Assert.Equal(PlanKeys.Auth.Order(), Keys(schema["$defs"]["auth"]));
        Assert.Equal(PlanKeys.Aws.Order(), Keys(schema["$defs"]["aws"]));
        Assert.Equal(PlanKeys.Certificate.Order(), Keys(schema["$defs"]["certificate"]));
        Assert.Equal(PlanKeys.Threshold.Order(), Keys(schema["$defs"]["threshold"]));
        Assert.Equal(PlanKeys.Upload.Order(), Keys(schema["$defs"]["upload"]));
        Assert.Equal(BrokerKeys.Queue.Order(), Keys(schema["$defs"]["queue"]));
        Assert.Equal(PlanKeys.Service.Order(), Keys(schema["$defs"]["service"]));
        Assert.Equal(PlanKeys.Watch.Order(), Keys(schema["$defs"]["watch"]));

        // A plan file cannot hold a script.
        var stepKeys = PlanKeys.Step(ProtocolList.StepKinds).Except([ScriptStepKind.ScriptKey]);
        Assert.Equal(stepKeys.Order(), Keys(schema["$defs"]["step"]));
    }
}
