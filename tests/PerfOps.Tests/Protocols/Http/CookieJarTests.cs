using PerfOps.Engine.Users;
using PerfOps.Protocols.Http.Cookies;
using PerfOps.Protocols.Http.Messages;

namespace PerfOps.Tests.Protocols.Http;

public class CookieJarTests
{
    private const string Shop = "https://www.shop.example/cart/items";

    private readonly Simulation clock = new();
    private readonly RefusedCookies refused = new();
    private readonly Iteration iteration;

    public CookieJarTests() => iteration = new(new VirtualUserPool(clock, text => text), new VirtualUser(1), 1, 1);

    [Theory]
    [InlineData("ids=3,5,8", "ids=3,5,8")]
    [InlineData("""p={"a":1, "b":2}""", """p={"a":1, "b":2}""")]
    [InlineData("q=\"a b\"; Version=1", "q=\"a b\"")]
    [InlineData("n=Zo\u00C3\u00AB\u00FF", "n=Zo\u00C3\u00AB\u00FF")]
    [InlineData(" a = b=c ; Domain=; Expires=soon; Max-Age=x", "a=b=c")]
    [InlineData("empty=", "empty=")]
    [InlineData("nameless", "nameless")]
    [InlineData("$a[0]=1", "$a[0]=1")]
    public void A_value_comes_back_byte_for_byte(string header, string expected)
    {
        Set(Shop, header);

        Assert.Equal(expected, SentTo(Shop));
    }

    [Theory]
    [InlineData("", "https://www.shop.example/cart", true)]
    [InlineData("", "https://www.shop.example:8443/cart/x?y", true)]
    [InlineData("", "https://www.shop.example/cartoon", false)]
    [InlineData("", "https://www.shop.example/", false)]
    [InlineData("", "https://a.www.shop.example/cart", false)]
    [InlineData("Path=/", "http://www.shop.example/", true)]
    [InlineData("Path=/other", "https://www.shop.example/other/1", true)]
    [InlineData("Path=/; Secure", "http://www.shop.example/", false)]
    [InlineData("Path=/; Domain=.Shop.example", "https://api.shop.example/", true)]
    [InlineData("Path=/; Domain=shop.example", "https://myshop.example/", false)]
    public void A_cookie_goes_only_where_it_belongs(string attributes, string url, bool isSent)
    {
        Set(Shop, $"a=1; {attributes}");

        Assert.Equal(isSent ? "a=1" : null, SentTo(url));
    }

    [Theory]
    [InlineData("Max-Age=100", true)]
    [InlineData("Max-Age=10", false)]
    [InlineData("Max-Age=-1", false)]
    [InlineData("Max-Age=100; Expires=Thu, 01 Jan 1970 00:00:00 GMT", true)]
    [InlineData("Expires=Thu, 01-Jan-70 00:00:10 GMT", false)]
    [InlineData("Expires=Thu Jan  1 00:00:30 1970", true)]
    [InlineData("Expires=Mon, 01 Jan 1900 00:00:00 GMT", false)]
    [InlineData("Expires=Mon, 31 Feb 1900 00:00:00 GMT", true)]
    [InlineData("Max-Age=99999999999999999999999", true)]
    public void A_cookie_replaces_the_one_before_and_lasts_until_it_expires(string attributes, bool isSent)
    {
        Set(Shop, "a=old", $"a=new; {attributes}");
        clock.Freeze(TimeSpan.FromSeconds(20));

        Assert.Equal(isSent ? "a=new" : null, SentTo(Shop));
    }

    [Theory]
    [InlineData("http://127.0.0.1/", null, "Secure", true)]
    [InlineData("http://app.localhost/", null, "Secure", true)]
    [InlineData("http://127.0.0.1/", "www.shop.example:80", "Domain=shop.example", true)]
    [InlineData("http://127.0.0.1/", "shop.example", "Secure", false)]
    [InlineData("http://127.0.0.1/", null, "Domain=0.0.1", false)]
    [InlineData("http://shop.example/", null, "Domain=example", false)]
    [InlineData("http://shop.example/", null, "Domain=other.example", false)]
    public void Scope_and_security_go_by_the_named_host(string url, string host, string attributes, bool isKept)
    {
        var request = To(url) with { StatedHost = host };

        Set(request, $"sid=CANARY; {attributes}", $"sid=CANARY; {attributes}");

        Assert.Equal(isKept ? "sid=CANARY" : null, CookieJar.AddTo(request, iteration).Cookies);
        Assert.Equal(isKept ? 0 : 1, refused.Warnings.Count(text => text.Contains("'sid'")));
        Assert.DoesNotContain(refused.Warnings, text => text.Contains("CANARY"));
    }

    [Fact]
    public void A_cookie_that_is_too_large_or_breaks_its_prefix_is_refused()
    {
        Set(Shop, "big=" + new string('a', 4094), "__Host-a=1; Secure", "__Secure-b=1", "__Host-c=1; Secure; Path=/");

        Assert.Equal(("__Host-c=1", 3), (SentTo(Shop), refused.Warnings.Count));
    }

    [Fact]
    public void A_stated_cookie_replaces_the_jars_and_longer_paths_come_first()
    {
        Set(Shop, "a=1; Path=/", "sid=server; Path=/", "b=2; Path=/cart");

        Assert.Equal("sid=mine; b=2; a=1", CookieJar.AddTo(To(Shop) with { Cookies = "sid=mine" }, iteration).Cookies);
    }

    [Fact]
    public void A_jar_forgets_its_oldest_cookies_when_it_is_full()
    {
        Set(Shop, [.. Enumerable.Range(1, 200).Select(number => $"c{number}=1")]);

        Assert.StartsWith("c21=1; c22=1", SentTo(Shop));
    }

    private static PreparedRequest To(string url) => PreparedRequest.To("GET", new Uri(url)) with { IsTrusted = true };

    private void Set(string url, params string[] headers) => Set(To(url), headers);

    private void Set(PreparedRequest request, params string[] headers)
    {
        var reply = new HttpReply(new ReplyParts(keepsBody: false));
        Array.ForEach(headers, header => reply.AddHeader(ReplyParts.SetCookie, header));
        CookieJar.Store(request, reply, iteration, refused);
    }

    private string SentTo(string url) => CookieJar.AddTo(To(url), iteration).Cookies;
}
