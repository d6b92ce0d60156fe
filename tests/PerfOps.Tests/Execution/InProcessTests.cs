using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Mvc.Testing;
using Microsoft.Extensions.Logging;
using PerfOps.Running;

namespace PerfOps.Tests.Execution;

[NeedsServer]
public class InProcessTests
{
    [Fact]
    public async Task An_ASP_NET_Core_app_is_loaded_through_WebApplicationFactory()
    {
        await using var factory = new WebApplicationFactory<Program>();
        using var client = factory
            .WithWebHostBuilder(host => host.ConfigureLogging(logging => logging.ClearProviders()))
            .CreateDefaultClient();

        var result = await LoadTest.RunAsync(
            """
            Users: 4
            Iterations: 200
            Thresholds: [errors == 0, p95 < 30s]
            Scenarios:
              Steps:
                Name: item
                Path: /items/{{iteration_number}}
                ExpectJson: { $.id: '{{iteration_number}}' }
            """,
            client
        );

        Assert.True(result.Verdict == Verdict.Pass, result.Summary);
        Assert.Equal((200, "200"), (result.Total.Ok, await client.GetStringAsync("/served")));
    }

    [Fact]
    public async Task A_faulty_plan_is_an_argument_error()
    {
        using var client = new HttpClient();

        Assert.Contains(
            "Did you mean 'Users'?",
            (await Assert.ThrowsAsync<ArgumentException>(() => LoadTest.RunAsync("Usrs: 1", client))).Message
        );
    }
}
