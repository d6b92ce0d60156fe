using System.Text;
using PerfOps.Protocols.Http.Client;

namespace PerfOps.Tests.Protocols.Http;

public class OAuthParameterTests
{
    private const string Client = "TokenUri: 'http://127.0.0.1:1/token', ClientId: a, ClientSecret: b";

    [Fact]
    public async Task Parameters_go_into_the_request_for_a_token_and_may_rename_its_grant()
    {
        const string Parameters = "grant_type: 'urn:x', orgId: 12, resource: [a b, c], subject_token: CANARY-1";
        var plan = Make.Plan(Plan($"{Client}, Parameters: {{ {Parameters} }}"));
        string form = null;
        var tokens = new TokenSource(
            plan.Connection.OAuth,
            (request, _) =>
            {
                form = Encoding.ASCII.GetString(request.Body);
                throw new OperationCanceledException();
            },
            TimeProvider.System
        );

        await tokens.GetAsync(TestContext.Current.CancellationToken);

        Assert.Equal("grant_type=urn%3Ax&orgId=12&resource=a%20b&resource=c&subject_token=CANARY-1", form);
        Assert.Equal("saw ***", plan.Secrets.Redact("saw CANARY-1"));
    }

    [Theory]
    [InlineData(Client + ", Parameters: { client_secret: x }", "give this as the key ClientSecret of Auth")]
    [InlineData("Bearer: t, Parameters: { a: b }", "sent to a TokenUri, and there is none")]
    public void Parameters_that_would_not_be_sent_as_they_stand_are_refused(string auth, string why) =>
        Assert.Contains(why, Make.Refusal(() => Make.Plan(Plan(auth))));

    private static string Plan(string auth) => $"{{ BaseUri: 'amqp://a', Auth: {{ {auth} }}, Queue: {{ Name: q }} }}";
}
