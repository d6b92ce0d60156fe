using PerfOps.Parsing;

namespace PerfOps.Tests.Parsing;

public class ParserTests
{
    [Fact]
    public void Json_may_hold_comments_and_trailing_commas_and_keeps_its_lines()
    {
        var map = (MapNode)JsonParser.Parse("{\n// é\n\"a\": [1,\n2,],\n}", "a.json");

        Assert.Equal([3, 4], ((ListNode)map["A"]).Items.Select(item => item.At.Line));
    }

    [Theory]
    [InlineData("{\n\"a\": CANARY\n}", "a.json line 2: not valid JSON")]
    [InlineData("{\n\"a\": [1,", "cut off")]
    [InlineData("{} {}", "not valid JSON")]
    [InlineData("[\"\\ud800\"]", "broken")]
    public void Broken_json_is_refused_without_quoting_it(string text, string expected)
    {
        var message = Make.Refusal(() => JsonParser.Parse(text, "a.json"));

        Assert.Contains(expected, message);
        Assert.DoesNotContain("CANARY", message);
    }

    [Fact]
    public void Yaml_merge_keys_give_way_to_a_maps_own()
    {
        var map = (MapNode)((MapNode)YamlParser.Parse("a: &x { p: 1, q: 2 }\nb: { <<: *x, q: 3 }", "a.yaml"))["b"];

        Assert.Equal(
            [("q", "3"), ("p", "1")],
            map.Entries.Select(entry => (entry.Key, ((ScalarNode)entry.Value).Text))
        );
    }

    [Theory]
    [InlineData("a: 1\n  b: [", "a.yaml line 2: not valid YAML")]
    [InlineData("a: {{env.X}}", "Put quotes around")]
    [InlineData("a: 1\n---\nb: 2", "second document")]
    [InlineData("a: &x [*x]", "no anchor")]
    public void Broken_yaml_is_refused(string text, string expected) =>
        Assert.Contains(expected, Make.Refusal(() => YamlParser.Parse(text, "a.yaml")));

    [Fact]
    public void Deep_or_explosive_documents_are_refused()
    {
        var deep = new string('[', 500) + new string(']', 500);
        var bomb =
            "a0: &a0 [x, x]\n"
            + string.Concat(Enumerable.Range(1, 40).Select(n => $"a{n}: &a{n} [*a{n - 1}, *a{n - 1}]\n"));

        Assert.Contains("nested", Make.Refusal(() => JsonParser.Parse(deep, "a.json")));
        Assert.Contains("nested", Make.Refusal(() => YamlParser.Parse(deep, "a.yaml")));
        Assert.Contains("unfold", Make.Refusal(() => YamlParser.Parse(bomb, "a.yaml")));
    }
}
