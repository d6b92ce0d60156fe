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

    [Theory]
    [InlineData("a: 1\nb:\n\tc: 2\nd: 3", "line 3: not valid YAML. The line is indented with a tab")]
    [InlineData("a:\n  - b: 1\n  - b: 2\n\t  c: 2\nd: 3", "line 4: not valid YAML. The line is indented with a tab")]
    [InlineData("a: 1\nb: 'open\nc: 2\nd: 3\n", "line 2")]
    [InlineData("a: 1\nb:\n  c: 1\n d: 2\ne: 3", "line 4")]
    [InlineData("a: 1\nb: 2\nc\nd: 3\ne: 4", "line 3")]
    [InlineData("a: 1\nb: [1, 2\nc: 3\nd: 4", "line 2")]
    [InlineData("a: 1\nb: 2\nc: \"\\q\"\nd: 4", "line 3")]
    [InlineData("a: 1\nb: 2\nc: @x\nd: 4", "line 3")]
    [InlineData("a:\u00A01\nb: 2", "line 1: not valid YAML. A no-break space")]
    public void A_fault_in_yaml_names_its_line(string text, string expected) =>
        Assert.Contains(expected, Make.Refusal(() => YamlParser.Parse(text, "a.yaml")));

    [Theory]
    [InlineData("{\n\"é\": “x”\n}", "line 2: not valid JSON at column 6. Only the straight")]
    [InlineData("{\n\"a\":\u00A01\n}", "line 2: not valid JSON at column 5. A no-break")]
    [InlineData("{\n\"a\": \"open,\n\"b\": 1\n}", "line 2: not valid JSON at column 12. A text is not closed")]
    [InlineData("{\n\"a\": [1,\n\n\n", "line 2: not valid JSON at column 9. The file may be cut off")]
    [InlineData("```json\n{}\n```", "backticks")]
    public void A_fault_in_json_names_its_place_and_cause(string text, string expected) =>
        Assert.Contains(expected, Make.Refusal(() => JsonParser.Parse(text, "a.json")));

    [Fact]
    public void Aliases_count_with_their_depth_and_their_length()
    {
        string Levels(string first, Func<string, string> wrap) =>
            $"a0: &a0 {first}\n"
            + string.Concat(Enumerable.Range(1, 4).Select(n => $"a{n}: &a{n} {wrap($"*a{n - 1}")}\n"));

        var deep = Levels("x", alias => new string('[', 40) + alias + new string(']', 40));
        var wide = Levels(new string('x', 100_000), alias => $"[{string.Join(',', Enumerable.Repeat(alias, 10))}]");

        Assert.Contains("line 3: values are nested", Make.Refusal(() => YamlParser.Parse(deep, "a.yaml")));
        Assert.Contains("line 4: aliases unfold", Make.Refusal(() => YamlParser.Parse(wide, "a.yaml")));
    }

    [Theory]
    [InlineData("export A = x y # note", "x y")]
    [InlineData("A=\"x # y\" # \"note\"", "x # y")]
    [InlineData("A='it's'", "it's")]
    [InlineData("A=x#y\u2028z", "x#y\u2028z")]
    [InlineData("A=#x", "#x")]
    public void An_env_file_keeps_a_value_whole(string line, string expected) =>
        Assert.Equal(expected, EnvFile.Parse($"# top\n{line}\n", ".env")["A"]);
}
