using Microsoft.AspNetCore.Http;
using PerfOps.Plans;

namespace PerfOps.Tests.Protocols.Http;

public class GraphQlTests
{
    private const string Query = "Json: { query: 'query Orders($n: Int) { orders(first: $n) { id } }' }";

    [Theory]
    [InlineData(Query, "Orders", true)]
    [InlineData(
        "Json: { query: \"# mutation No\\nmutation Pay { pay }\", variables: { a: '{{user_number}}' } }",
        "Pay",
        true
    )]
    [InlineData("Json: { query: 'fragment F on O { id } query A { a } query B { b }', operationName: B }", "B", true)]
    [InlineData("Json: { operationName: Saved, extensions: { persistedQuery: { version: 1 } } }", "Saved", true)]
    [InlineData("Body: '{\"query\": \"{ orders { id } }\"}'", "POST api", true)]
    [InlineData("Body: 'query Raw { a }', ContentType: application/graphql", "Raw", true)]
    [InlineData(Query + ", Name: mine", "mine", true)]
    [InlineData(Query + ", Expect: '$.errors exists'", "Orders", false)]
    [InlineData("Json: { query: 'red shoes' }", "POST api", false)]
    [InlineData("Json: { query: { match_all: {} } }", "POST api", false)]
    [InlineData("Json: { query: '{{user_number}}' }", "POST api", false)]
    [InlineData("Json: { query: '{ a }', size: 5 }", "POST api", false)]
    public void A_request_is_known_as_GraphQL_by_its_shape(string keys, string series, bool failsOnErrors)
    {
        var plan = Make.UrlPlan("http://127.0.0.1/api", request: keys);

        Assert.Equal((series, failsOnErrors), (plan.Series[0].Name, plan.FirstRequest().FailsOnGraphQlErrors));
    }

    [Theory]
    [NeedsServer]
    [InlineData("""{"data":{"orders":[]}}""", null)]
    [InlineData("""{"data":{},"errors":[]}""", null)]
    [InlineData("""{"data":{},"errors":[{"message":"no"}]}""", "GraphQL error")]
    [InlineData("""{"errors":[{"extensions":{"code":"UNAUTHENTICATED"}}]}""", "GraphQL error UNAUTHENTICATED")]
    [InlineData("<html>Sign in</html>", "The body is not JSON")]
    public async Task A_reply_with_errors_fails_though_its_status_is_200(string body, string cause)
    {
        await using var server = await Servers.Kestrel(context => context.Response.WriteAsync(body));

        var results = await EveryPath.Run(engine =>
            Make.UrlPlan(server.Url(), $"{{ Engine: {engine}, Users: 1, Iterations: 1 }}", Query)
        );

        Assert.Equal(cause, results[0].Causes());
    }

    [Fact]
    [NeedsServer]
    public async Task Rules_and_stored_results_that_know_an_operation_by_its_path_keep_working()
    {
        await using var server = await Servers.Kestrel(context => context.Response.WriteAsync("{}"));
        const string Settings = "{ Users: 1, Iterations: 1, Thresholds: 'POST api: errors == 0' }";
        var plan = Make.UrlPlan(server.Url() + "/api", Settings, Query);
        var byPath = Make.UrlPlan(server.Url() + "/api", Settings, Query + ", Name: POST api");

        var result = await plan.Run();

        Assert.Equal((Verdict.Pass, "Orders"), (result.Verdict, result.Checks.Single().Series));
        Assert.Equal(Fingerprints.OfWorkload(byPath), Fingerprints.OfWorkload(plan));
    }
}
