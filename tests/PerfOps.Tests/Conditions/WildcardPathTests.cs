using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Path;
using PerfOps.Conditions;
using PerfOps.Templates;

namespace PerfOps.Tests.Conditions;

public class WildcardPathTests
{
    private const string Body = """
        {"a":[{"id":1,"b":[true,null]},{"id":"é"},{"id":null},7,{"id":{"x":1.50}}],"o":{"p":{"id":2},"q":[3]}}
        """;

    [Theory]
    [InlineData("$[*]")]
    [InlineData("$.a[*].id")]
    [InlineData("$.a[*].b[*]")]
    [InlineData("$.o[*].id")]
    [InlineData("$[*][*][0]")]
    [InlineData("$.none[*]")]
    [InlineData("$.a[3][*]")]
    public void It_finds_what_the_general_query_finds(string path) =>
        Assert.Equal(
            JsonPath
                .Parse(path)
                .Evaluate(JsonNode.Parse(Body))
                .Matches.Select(match => JsonText.VariableOf(match.Value)),
            WildcardPath.TryParse(path).Find(JsonElement.Parse(Body))
        );
}
