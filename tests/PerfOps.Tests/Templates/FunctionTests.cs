using System.Text;
using PerfOps.Engine.Users;
using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Protocols.Http.Client;
using PerfOps.Protocols.Http.Messages;
using PerfOps.Templates;

namespace PerfOps.Tests.Templates;

public class FunctionTests
{
    private static readonly Dictionary<string, string> Environment = new() { ["KEY"] = "Jefe", ["N"] = "20" };

    [Theory]
    [InlineData("{{epoch}} {{epoch 90}} {{epoch +1d12h}} {{epoch_ms -1s}}", "0 90 129600 -1000")]
    [InlineData("{{date}} {{date +1y1mo}} {{date 'HH:mm'}}", "1970-01-01 1971-02-01 00:00")]
    [InlineData("{{date -1w 'R'}}", "Thu, 25 Dec 1969 00:00:00 GMT")]
    [InlineData("{{date (concat '+' n 'd') 'd.M.yy'}} {{date 'o'}}", "8.1.70 1970-01-01T00:00:00.0000000Z")]
    [InlineData("{{date \"yyyy'-DD'\"}} {{date '%d'}} {{concat '{\"a\":{\"b\":1}}'}}", "1970-DD 1 {\"a\":{\"b\":1}}")]
    [InlineData("{{add n 1 2}} {{sub 1 n}} {{mul price 2}} {{div n 2}} {{mod n 4}}", "10 -6 2.2 3.5 3")]
    [InlineData("{{add 0.1 0.2}} {{floor (div n 2)}} {{round 2.345 2}} {{round 2.5}}", "0.3 3 2.35 3")]
    [InlineData("{{add env.N n}} {{default env.UNSET 'x'}} {{default absent n}} {{default n 1}}", "27 x 7 7")]
    [InlineData("{{join ':' n word 'a b'}} {{join ',' ids}} {{upper word}}{{lower 'A'}}", "7:é:a b 4,5,6 Éa")]
    [InlineData("{{join \"\\n\" n n}} {{concat '{' n '}'}}", "7\n7 {7}")]
    [InlineData(
        "{{base64 '???>'}} {{base64url '???>'}} {{base64_decode 'w6k='}} {{hex word}}",
        "Pz8/Pg== Pz8_Pg é c3a9"
    )]
    [InlineData("{{url_encode 'a b&é'}} {{url_decode 'a%3D'}}", "a%20b%26%C3%A9 a=")]
    [InlineData("{{md5 'abc'}}", "900150983cd24fb0d6963f7d28e17f72")]
    [InlineData("{{sha256 'abc'}}", "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad")]
    [InlineData("{{base64 (sha256 'abc')}}", "ungWv48Bz+pBQUDeXa4iI7ADYaOWF3qctBD/YfIAFa0=")]
    [InlineData(
        "{{hmac_sha256 env.KEY 'what do ya want for nothing?'}}",
        "5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843"
    )]
    [InlineData(
        "{{hmac_sha1 (hex_decode '0b0b0b0b0b0b0b0b0b0b0b0b0b0b0b0b0b0b0b0b') 'Hi There'}}",
        "b617318655057264e28bc0b6fb378c8ef146be00"
    )]
    [InlineData("{{ids[{{rand_int 1 1}}]}} {{ids[(sub n 5)]}} {{add {{n}} ids[0]}}", "5 6 11")]
    [InlineData("{{users[zero].name}} {{(none)}} {{upper (pick users).name}}", "ann {{(none)}} ANN")]
    [InlineData("{{rand_int n n}} {{add\n  n\n  1}}", "7 8")]
    [InlineData("{{join date}}|{{date of birth}}|{{sub total}}|{{price (EUR)}}", "a|b|c|d")]
    [InlineData(@"{{{n}}} \{{add 1 2}} \{{ids[{{n}}]}} \{{#if}}", "{7} {{add 1 2}} {{ids[7]}} {{#if}}")]
    public void A_placeholder_computes(string text, string expected) => Assert.Equal(expected, Render(text));

    [Theory]
    [InlineData("{{add 1}}", "two numbers or more")]
    [InlineData("{{add 1 'x'}}", "not a number")]
    [InlineData("{{div 1 0}}", "divisor of div is zero")]
    [InlineData("{{base64 (jion ':' n n)}}", "Did you mean 'join'?")]
    [InlineData("{{base64 (upper n}}", "lacks a closing ')'")]
    [InlineData("{{upper 'a}}", "pairs with nothing")]
    [InlineData("{{epoch +1x}}", "Write an offset")]
    [InlineData("{{epoch +900y}}", "500 years")]
    [InlineData("{{date '%'}}", "format of a date")]
    [InlineData("{{date 'YYYY-MM-DD'}}", "format of a date")]
    [InlineData("{{date '%d.%m.%y'}}", "format of a date")]
    [InlineData("{{date 'HH:mm:ss.SSS'}}", "format of a date")]
    [InlineData("{{date 'yyyy' +1d}}", "an offset, then a format")]
    [InlineData("{{base64 '{{word}}:{{n}}'}}", "inside quotes is not filled in")]
    [InlineData("{{rand_int 5 1}}", "lowest and the highest")]
    [InlineData("{{user_{{n}}}}", "is no function")]
    [InlineData("{{sha256 env.UNSET}}", "UNSET is not set")]
    public void A_call_that_can_never_work_is_refused_before_the_run(string text, string expected) =>
        Assert.Contains(expected, Make.Refusal(() => PlanOf($"Path: /, Body: {Quote(text)}")));

    [Theory]
    [InlineData("{{hmac_sha256 'written-key' absent}}", "No value for {{absent}}")]
    [InlineData("{{add word 1}}", "A value for add is not a number")]
    [InlineData("{{pick empty}}", "The list {{empty}} has nothing to pick")]
    [InlineData("{{ids[n]}}", "No value for {{ids[n]}}")]
    [InlineData("{{base64_decode word}}", "The value for base64_decode is not base64")]
    public void A_value_that_does_not_suit_its_function_fails_the_request(string text, string expected) =>
        Assert.Equal(expected, Assert.Throws<TemplateRenderException>(() => Render(text)).Message);

    [Fact]
    public void The_seed_decides_what_is_picked_and_every_item_can_be()
    {
        List<string> Picks() =>
            [.. Enumerable.Range(1, 60).Select(seed => Render("{{pick ids}}{{pick 'a' 'b'}}", seed))];

        Assert.Equal(Picks(), Picks());
        Assert.Equal(["4a", "4b", "5a", "5b", "6a", "6b"], Picks().Distinct().Order());
    }

    [Fact]
    public void A_result_is_escaped_once_for_its_place()
    {
        var request = Build(
            """
            Path: "/{{base64 '???>'}}/{{url_encode word}}?a={{base64 '>>>'}}&b={{url_encode 'x y'}}",
            Form: { a: "{{url_encode 'x&y'}} é", b: "{{base64 '>>>'}}" }
            """.ReplaceLineEndings(" ")
        );

        Assert.Equal("/Pz8%2FPg%3D%3D/%C3%A9?a=Pj4%2B&b=x%20y", request.PathAndQuery);
        Assert.Equal("a=x%26y%20%C3%A9&b=Pj4%2B", Encoding.UTF8.GetString(request.Body));
    }

    [Theory]
    [InlineData(
        "Json: ['{{add n 1}}', '{{add n 1:string}}', '{{md5 n}}']",
        """[8,"8","8f14e45fceea167a5a36dedd4bea2543"]"""
    )]
    [InlineData("""Body: '{"a":"{{concat ''"'' n}}","b":{{upper word}}}'""", """{"a":"\"7","b":"É"}""")]
    public void A_result_keeps_its_type_in_JSON(string body, string expected) =>
        Assert.Equal(expected, Encoding.UTF8.GetString(Build($"Path: /, {body}").Body));

    [Fact]
    public void A_result_cannot_add_a_header() =>
        Assert.Throws<TemplateRenderException>(() => Build("Path: /, Headers: { X: '{{url_decode lines}}' }"));

    [Theory]
    [InlineData("Steps: { Path: '/a/{{id}' }", "starts no placeholder")]
    [InlineData("Steps: { Path: /, Headers: { X: '{{2fa}}' } }", "starts no placeholder")]
    [InlineData("Steps: { Path: /, Json: { a: '{{#each x}}' } }", "starts no placeholder")]
    [InlineData("Feed: [{ name: '{{uuid}}' }], Steps: { Path: '/{{name}}' }", "{{uuid}} is not filled in")]
    [InlineData(
        "Steps: { Publish: q, Broker: 'amqp://127.0.0.1', Body: '{{uuid}}', "
            + "Option: { QueueArguments: { '{{uuid}}': 1 } } }",
        "{{uuid}} is not filled in"
    )]
    public void What_looks_like_a_placeholder_and_is_not_filled_in_warns(string scenario, string expected) =>
        Assert.Contains(
            expected,
            Assert.Single(Make.Plan($"BaseUri: http://127.0.0.1\nScenarios: {{ {scenario} }}").Warnings)
        );

    [Fact]
    public void Arithmetic_with_a_sign_is_told_of_the_functions() =>
        Assert.Contains("as in {{add n 1}}", Assert.Single(PlanOf("Path: '/{{n + 1}}'").Warnings));

    [Fact]
    public void A_placeholder_in_a_file_warns()
    {
        var folder = Directory.CreateTempSubdirectory("perfops-");
        try
        {
            File.WriteAllText(Path.Combine(folder.FullName, "body.json"), """{"id":"{{uuid}}"}""");
            File.WriteAllText(Path.Combine(folder.FullName, "rows.csv"), "id\n{{uuid}}\n");

            var plan = Make.Plan(
                "Scenarios: { Feed: rows.csv, Steps: { Path: 'http://127.0.0.1/{{id}}', File: body.json } }",
                folder: folder.FullName
            );

            Assert.Equal(2, plan.Warnings.Count(warning => warning.Contains("not filled in")));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    [Fact]
    public void Braces_of_JSON_and_escaped_ones_do_not_warn() =>
        Assert.Empty(PlanOf("""Path: '/{{n}}', Body: '{"a":{"b":{{n}}},"c":"\{{#if}} \{{x"}'""").Warnings);

    [Theory]
    [InlineData("{{a}} {{#if b}} {{c {{d}} }} {{{e}}} {{f")]
    [InlineData(@"\{{a}} \\{{b")]
    public void Text_that_is_made_literal_is_sent_as_it_was(string text) =>
        Assert.Equal(text, Render(PlaceholderSyntax.Literal(text)));

    [Fact]
    public void A_plan_is_sound_without_the_environment_that_its_functions_need()
    {
        var plan = YamlParser.Parse(
            "Scenarios: { Steps: { Path: 'http://127.0.0.1/{{add env.N 1}}', "
                + "Body: '{{hmac_sha256 (hex_decode env.KEY) uuid}}' } }",
            "api.yaml"
        );

        var found = Make.Inspect(plan);

        Assert.Equal((0, 2), (found.Errors.Count, found.Warnings.Count));
    }

    [Fact]
    public void A_written_key_is_in_no_name() =>
        Assert.Equal("a/{{hmac_sha256 *** n}}", PlanOf("Path: \"/a/{{hmac_sha256 'written' n}}\"").Scenarios[0].Name);

    private static string Quote(string text) => System.Text.Json.JsonSerializer.Serialize(text);

    private static string Render(string text, int seed = 1) =>
        Encoding.UTF8.GetString(Build($"Path: /, ContentType: text/plain, Body: {Quote(text)}", seed).Body);

    private static Plan PlanOf(string step) =>
        Make.Plan(
            $$"""
            BaseUri: http://127.0.0.1
            Scenarios:
              Feed:
                - { n: 7, zero: 0, word: é, price: '1.10', ids: [4, 5, 6], empty: [], users: [{ name: ann }],
                    lines: 'a%0D%0AB: c', join date: a, date of birth: b, sub total: c, price (EUR): d }
              Steps: { {{step}} }
            """,
            environment: Environment
        );

    private static PreparedRequest Build(string step, int seed = 1)
    {
        var plan = PlanOf(step);
        var users = new VirtualUserPool(new Simulation(), text => text);
        var iteration = new Iteration(users, new VirtualUser(1), 1, seed) { Row = plan.Scenarios[0].Feed.Rows[0] };
        return new RequestBuilder(plan.FirstRequest()).Build(iteration);
    }
}
