using System.Text.Json;
using PerfOps.Text;

namespace PerfOps.Tests.Text;

public sealed class CredentialPatternsTests
{
    [Theory]
    [InlineData("PGPASSWORD=# psql --password # -h db", "letmein")]
    [InlineData("run --api-key=# --token '#' --size 3", "letmein")]
    [InlineData("API_TOKEN=\"#\" ./bench", "two words")]
    [InlineData("docker run --env=DB_PASSWORD=# app", "letmein")]
    [InlineData("java -Ddb.password=# -jar a.jar", "letmein")]
    [InlineData("Server=db;User Id=sa;Password=#;Pooling=true", "letmein")]
    [InlineData("cannot reach postgres://app:#@db:5432/shop now", "p@ss/word")]
    [InlineData("GET /cb?state=1&access_token=#&page=2", "abc")]
    [InlineData("mysql -u app -p# shop", "letmein")]
    [InlineData("sshpass -p # ssh -p 2222 host", "letmein")]
    [InlineData("redis-cli -h db -a # ping", "letmein")]
    [InlineData("curl -s -u ann:# http://h", "letmein")]
    [InlineData("it sent Authorization: Basic # and failed", "YW5uOmxldG1laW4=")]
    [InlineData("Cookie:# exists", "sid=Zx81kq0PL2")]
    [InlineData("X-Api-Key: #", "Zx81kq0PL2")]
    [InlineData("""curl -d '{"user":"ann","password":"#"}' h""", "letmein")]
    [InlineData("Login(token=#, size=3)", "Zx81/kq0PL2==")]
    [InlineData("push with # failed", "ghp_0123456789abcdefghij")]
    public void A_credential_is_masked_by_its_place(string text, string secret)
    {
        var masked = CredentialPatterns.Mask(text.Replace("#", secret));

        Assert.Equal(text.Replace("#", "***"), masked);
        Assert.Equal(masked, CredentialPatterns.Mask(masked));
    }

    [Theory]
    [InlineData("BenchmarkLogin/auth=basic/size=100-8")]
    [InlineData("BenchmarkHash/password=short-8")]
    [InlineData("BenchmarkSign/sig=ed25519-16")]
    [InlineData("Parse(Token=Keyword, Session=cold)")]
    [InlineData("llm --max-tokens 500 --session warm --pass 2 --auth basic")]
    [InlineData("psql --no-password shop --password-file ./p")]
    [InlineData("PGPASSWORD=$DB_PASSWORD psql --token {token} --secret {{env.SECRET}}")]
    [InlineData("docker run -p 8080:80 mysql")]
    [InlineData("http://db:5432/a@b?page=2&csrf_token=Zx81kq0PL2")]
    [InlineData("auth: first_byte_p95 is 12 ms. password: p95 is over 500ms. api-key: status_5xx is 3%.")]
    [InlineData("plan.yaml line 3: Auth.Password: expected text. Headers.Authorization: expected text.")]
    [InlineData(".env line 2: expected NAME=value. Bearer tokens need a password.")]
    [InlineData("the check '$.token == abc123def' does not hold")]
    [InlineData("Expected cookie:connect.sid exists. Expected cookie:XSRF-TOKEN != none")]
    public void An_ordinary_value_stays(string text) => Assert.Equal(text, CredentialPatterns.Mask(text));

    [Fact]
    public void A_password_that_is_a_word_takes_nothing_out_of_our_own_sentence() =>
        Assert.Equal(
            "The broker refused the connection of ***.",
            new Secrets(["broker", "connection", "k3y-of-it"]).RedactMessage(
                "The broker refused the connection of k3y-of-it."
            )
        );

    [Fact]
    public void Every_result_passes_the_boundary_whatever_made_it()
    {
        const string Said = "cannot reach amqp://app:Zx81kq0PL2@mq";
        var series = Make.Steady("a", 1, failed: 1) with
        {
            Errors = [new ErrorGroup(Said, 1, Said)],
            StatusCodes = new Dictionary<string, long> { ["token=Zx81kq0PL2"] = 1, ["token=Zx81kq0PL3"] = 2 },
            Parameters = JsonElement.Parse("""{"db":{"password":"Zx81kq0PL2"},"auth":"basic","size":3}"""),
        };

        var result = Make.Result(Make.Run(series) with { AbortReason = Said, Warnings = [Said] })
            .With([new CheckRow("a", Said, CheckVerdict.Fail, Said)], warnings: [Said]);

        Assert.DoesNotContain("Zx81", ResultFile.Write(result));
        Assert.Equal(3, result.StatusCodes.Single().Count);
        Assert.Equal(
            """{"db":{"password":"***"},"auth":"basic","size":3}""",
            result.Summaries[0].Parameters.ToString()
        );
    }
}
