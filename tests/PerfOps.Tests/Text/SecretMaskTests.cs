using PerfOps.Text;

namespace PerfOps.Tests.Text;

public class SecretMaskTests
{
    [Theory]
    [InlineData("""{"user":"ann","password":"p\"w 1","n":2}""", """{"user":"ann","password":"***","n":2}""")]
    [InlineData("""{"accessToken":"abc-123","echo":"it is abc-123"}""", """{"accessToken":"***","echo":"it is ***"}""")]
    [InlineData("""{"pin":4711,"api_key":"cut off""", """{"pin":***,"api_key":"***""")]
    [InlineData("user=ann&user%5Bpassword%5D=a%20b1&next=/", "user=ann&user%5Bpassword%5D=***&next=/")]
    [InlineData("http://a/cb?code=Zx81kq0PL2&page=2", "http://a/cb?code=***&page=2")]
    [InlineData(
        "<input name=\"api_token\" type=hidden value=\"t0k\">",
        "<input name=\"api_token\" type=hidden value=\"***\">"
    )]
    [InlineData("<a:Password>letmein</a:Password>", "<a:Password>***</a:Password>")]
    [InlineData("""{"query":"{ login(password: \"x y\") }"}""", """{"query":"{ login(password: \"***\") }"}""")]
    [InlineData("name=\"password\"\r\n\r\nletmein\r\n--", "name=\"password\"\r\n\r\n***\r\n--")]
    [InlineData("bad: eyJhbGciOiJub25lIn0.eyJzdWIiOiJhIn0.c2ln, Bearer abcdef123", "bad: ***, Bearer ***")]
    [InlineData("wrong password admin for /admin", "wrong password *** for /admin")]
    public void A_secret_is_masked_by_its_place_or_because_it_is_known(string text, string masked) =>
        Assert.Equal(masked, new SecretMask(new Secrets(["admin"])).Text(text));

    [Theory]
    [InlineData("""{"token_type":"Bearer","max_tokens":500,"nextPageToken":"abc123def456","author":"ann"}""")]
    [InlineData("""{"code":"NOT_FOUND","key":"colour","session":3,"pass":true,"keyword":"a1b2c3d4e5"}""")]
    [InlineData("""{"id":"507f1f77bcf86cd799439011","admin":false,"role":"administrator"}""")]
    [InlineData("<input name=csrf_token value=\"abc123def456ghi789\"> Bearer tokens need a password.")]
    [InlineData("""{"code":"print(6*7)"}""")]
    [InlineData("http://a/orders/7?page=2&lang=en-GB&code=DE")]
    public void An_ordinary_value_is_left_alone(string text) =>
        Assert.Equal(text, new SecretMask(new Secrets(["admin"])).Text(text));

    [Theory]
    [InlineData("Authorization", "Bearer abc", "Bearer ***")]
    [InlineData("X-Api-Key", "abc", "***")]
    [InlineData("Cookie", "theme=dark; sid=1; a=0123456789abcdef0", "theme=dark; sid=***; a=***")]
    [InlineData("Set-Cookie", "session=abc; Path=/; Max-Age=3", "session=***; Path=/; Max-Age=3")]
    [InlineData("Location", "/cb?access_token=abc&a=1", "/cb?access_token=***&a=1")]
    [InlineData("Idempotency-Key", "a1b2c3d4e5f6", "a1b2c3d4e5f6")]
    [InlineData("WWW-Authenticate", "Bearer realm=\"api\"", "Bearer realm=\"api\"")]
    public void A_header_is_masked_as_far_as_it_is_secret(string name, string value, string masked) =>
        Assert.Equal(masked, new SecretMask(new Secrets([])).Named(name, value));

    [Fact]
    public void A_plan_keeps_its_credentials_as_secrets_and_not_its_other_values()
    {
        var plan = Make.Plan(
            "Headers: { Accept: application/json, X-Region: '{{env.REGION}}', X-Auth-Token: opensesame }\n"
                + "Scenarios: { Steps: { Path: 'http://127.0.0.1/?view=full&k={{env.SHOP_KEY}}' } }",
            environment: new() { ["REGION"] = "eu-west-1", ["SHOP_KEY"] = "k3y-of-the-shop" }
        );

        Assert.Equal(
            "application/json eu-west-1 full *** ***",
            plan.Secrets.Redact("application/json eu-west-1 full opensesame k3y-of-the-shop")
        );
    }
}
