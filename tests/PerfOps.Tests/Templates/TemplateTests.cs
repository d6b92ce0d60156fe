using System.Text;
using System.Text.Json.Nodes;
using PerfOps.Engine.Users;
using PerfOps.Protocols.Http.Client;
using PerfOps.Protocols.Http.Messages;
using PerfOps.Templates;

namespace PerfOps.Tests.Templates;

public class TemplateTests
{
    private const string Awkward = "a/b?c&d=\"é\\ <%>";

    [Theory]
    [InlineData(
        "Json: { v: '{{v}}', n: '{{n}}', both: '{{n}}{{v}}' }",
        """{"v":"a/b?c&d=\"é\\ <%>","n":7,"both":"7a/b?c&d=\"é\\ <%>"}"""
    )]
    [InlineData(
        """Body: '{"v":"{{v}}","n":{{n}},"bare":{{v}}}'""",
        """{"v":"a/b?c&d=\"é\\ <%>","n":7,"bare":"a/b?c&d=\"é\\ <%>"}"""
    )]
    [InlineData("Form: { v: '{{v}} x', n: [1, 2] }", "v=a%2Fb%3Fc%26d%3D%22%C3%A9%5C%20%3C%25%3E%20x&n=1&n=2")]
    [InlineData("Body: '<a>{{v}}</a>', ContentType: text/xml", "<a>a/b?c&amp;d=&quot;é\\ &lt;%&gt;</a>")]
    [InlineData(
        @"Body: '{{user_number}} {{iteration_number}} {{timestamp}} \{{v}}'",
        "3 42 1970-01-01T00:00:00.000Z {{v}}"
    )]
    [InlineData("Json: { '{{n}}': 1, 'a{{word}}': 2 }", """{"7":1,"aé":2}""")]
    [InlineData("Json: ['{{ids[0]}}', '{{ids[1].name}}']", """[4,"ann"]""")]
    [InlineData("Form: { '{{word}}': 1 }", "%C3%A9=1")]
    [InlineData("Form: { é: '{{word}}' }, ContentType: 'application/x-www-form-urlencoded; charset=latin1'", "%E9=%E9")]
    public void A_value_is_escaped_for_its_kind_of_body(string body, string expected) =>
        Assert.Equal(expected, Body(body));

    [Fact]
    public void A_value_is_one_path_segment_or_one_query_value()
    {
        var uri = Build("/x/{{v}}/y?q={{v}}&r=1").Uri;

        Assert.Equal(["/", "x/", Awkward + "/", "y"], uri.Segments.Select(Uri.UnescapeDataString));
        Assert.Equal(["?q=" + Awkward, "r=1"], uri.Query.Split('&').Select(Uri.UnescapeDataString));
    }

    [Theory]
    [InlineData("/{{absent}}", "", "No value for {{absent}}")]
    [InlineData("/{{ids[2]}}", "", "No value for {{ids[2]}}")]
    [InlineData("/", "Body: '{{$guid}}'", "No value for {{$guid}}")]
    [InlineData("/", "Body: '{{n | upper}}'", "No value for {{n | upper}}")]
    [InlineData("/", "Body: '{{word}}', ContentType: 'text/plain; charset=us-ascii'", "us-ascii does not have")]
    [InlineData("/a/{{up}}/b", "", "leave its path")]
    [InlineData("/", "Headers: { X: '{{lines}}' }", "line break")]
    public void A_request_that_cannot_be_built_is_not_sent_half_made(string path, string more, string expected) =>
        Assert.Contains(expected, Assert.Throws<TemplateRenderException>(() => Build(path, more)).Message);

    [Theory]
    [InlineData("/a b/{{n}}?q=é&r={{word}}#top", "/a%20b/7?q=%C3%A9&r=%C3%A9")]
    [InlineData("/a/{{n}}/../b", "/a/b")]
    [InlineData("/{{n}}{{n}}#{{n}}", "/77")]
    public void A_path_with_placeholders_goes_out_as_a_URL_would(string path, string expected) =>
        Assert.Equal(expected, Build(path).PathAndQuery);

    [Theory]
    [InlineData("Body: é, ContentType: 'text/plain; charset=ISO-8859-1'", "E9")]
    [InlineData("Body: '{{word}}', ContentType: 'text/plain; charset=\"utf-16be\"'", "00E9")]
    [InlineData("Body: é, ContentType: 'text/plain; charset=utf-16'", "FFFEE900")]
    [InlineData("Json: [é], ContentType: 'application/json; charset=windows-1252'", "5B22E9225D")]
    public void A_body_is_written_in_its_stated_charset(string body, string hex) =>
        Assert.Equal(hex, Convert.ToHexString(Build("/", body).Body));

    [Fact]
    public void A_uuid_is_new_at_each_occurrence_and_the_other_random_values_follow_the_seed()
    {
        const string Json = "Json: ['{{uuid}}', '{{uuid}}', '{{rand_int 1 1000000}}', '{{rand_string 10}}']";
        var (one, again, other) = (
            JsonNode.Parse(Body(Json)),
            JsonNode.Parse(Body(Json)),
            JsonNode.Parse(Body(Json, seed: 2))
        );

        Assert.Distinct(new[] { one[0], one[1], again[0] }.Select(node => Guid.Parse((string)node)));
        Assert.Equal(((int)one[2], (string)one[3]), ((int)again[2], (string)again[3]));
        Assert.NotEqual((string)one[3], (string)other[3]);
        Assert.Matches("^[A-Za-z0-9]{10}$", (string)one[3]);
    }

    [Fact]
    public void A_random_integer_includes_both_ends() =>
        Assert.Equal(
            ["-1", "0", "1"],
            Enumerable
                .Range(1, 50)
                .Select(seed => Body("Body: '{{rand_int -1 1}}'", seed))
                .Distinct()
                .Order(StringComparer.Ordinal)
        );

    private static string Body(string body, int seed = 1) => Encoding.UTF8.GetString(Build("/", body, seed).Body);

    private static PreparedRequest Build(string path, string more = "", int seed = 1) =>
        new RequestBuilder(Make.UrlPlan("http://127.0.0.1" + path, request: more).FirstRequest()).Build(
            new Iteration(new VirtualUserPool(new Simulation(), text => text), new VirtualUser(3), 42, seed)
            {
                Row = new Dictionary<string, object>
                {
                    ["v"] = Awkward,
                    ["n"] = 7L,
                    ["up"] = "..",
                    ["ids"] = new JsonText("""[4,{"name":"ann"}]"""),
                    ["word"] = "é",
                    ["lines"] = "a\r\nB: c",
                },
            }
        );
}
