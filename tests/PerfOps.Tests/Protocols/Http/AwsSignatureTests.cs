using System.Collections.Concurrent;
using System.Reflection;
using System.Text;
using Amazon.Runtime;
using Amazon.Runtime.Internal;
using Amazon.Runtime.Internal.Auth;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using PerfOps.Plans;
using PerfOps.Protocols.Http.Messages;
using PerfOps.Protocols.Http.Signing;

namespace PerfOps.Tests.Protocols.Http;

// The SDK only signs here. It has no client and no settings, so it looks for no region or key, and sends nothing.
public class AwsSignatureTests
{
    private const string KeyId = "AKIDMADEUP";
    private const string Secret = "made/up+secret";
    private const string Token = "made+up/session==";

    public static TheoryData<string, string, string> Addresses
    {
        get
        {
            string[] paths = ["/", "/a/b/", "/a b/é/日本", "/~-._/100%", "/a+b/c=d/e@f:g,h;i", "/(x)!*'$&"];
            string[] queries = ["", "b=2|a=1|B=3", "a-b=1|a=2|a.b=3", "empty=|q=a b+c/é&=?#%", "k y=~*"];
            return
            [
                .. from service in new[] { "execute-api", "s3" }
                from path in paths
                from query in queries
                select (service, path, query),
            ];
        }
    }

    [Theory]
    [MemberData(nameof(Addresses))]
    public void A_path_and_a_query_are_signed_as_the_SDK_signs_them(string service, string path, string query)
    {
        var request = SdkRequest("GET", service, new Uri("https://api.example.test"), path);
        foreach (var pair in query.Split('|', StringSplitOptions.RemoveEmptyEntries).Select(one => one.Split('=', 2)))
        {
            request.Parameters[pair[0]] = pair[1];
        }

        AssertAgrees(request, token: null);
    }

    [Theory]
    [InlineData("https://api.example.test", "", null)]
    [InlineData("https://api.example.test:8443", """{"name":"é"}""", null)]
    [InlineData("http://127.0.0.1:9000", "a=1&b=\0\r\n", Token)]
    public void Headers_a_body_and_a_session_token_are_signed_as_the_SDK_signs_them(
        string origin,
        string body,
        string token
    )
    {
        var request = SdkRequest("POST", "dynamodb", new Uri(origin), "/");
        request.Content = Encoding.UTF8.GetBytes(body);
        request.Headers["Content-Type"] = "application/x-amz-json-1.0; charset=utf-8";
        request.Headers["X-Amz-Target"] = "DynamoDB_20120810.GetItem";
        request.Headers["zeta"] = "a   b  \"c   d\"";
        request.Headers["My-Header_1"] = "One, Two";
        request.Headers["my-header-2"] = "";
        request.Headers["User-Agent"] = "PerfOps";

        AssertAgrees(request, token);
    }

    [Theory]
    [InlineData("execute-api", "//a//b//?b&a=2&a=1&c=x+y", "/a/b/\na=1&a=2&b=&c=x%20y")]
    [InlineData("s3", "//a//%7e%ff?acl", "//a//~%FF\nacl=")]
    public void Forms_that_the_SDK_never_sends_follow_the_specification(string service, string sent, string expected)
    {
        var canonical = new StringBuilder();

        AwsCanonicalUrl.Append(canonical, sent, service == "s3");

        Assert.Equal(expected, canonical.ToString());
    }

    [Fact, NeedsServer]
    public async Task What_both_clients_send_verifies_also_after_a_redirect_and_no_other_origin_gets_a_signature()
    {
        var seen = new ConcurrentBag<string>();
        await using var other = await Servers.Kestrel(context =>
        {
            var names = context.Request.Headers.Keys;
            var isSigned = names.Any(name =>
                name == "Authorization" || name.StartsWith("X-Amz", StringComparison.Ordinal)
            );
            seen.Add($"other {isSigned}");
            return Task.CompletedTask;
        });
        await using var server = await Servers.Kestrel(async context =>
        {
            seen.Add($"{context.Request.Method} {await VerifiesAsync(context)}");
            context.Response.StatusCode = 303;
            context.Response.Headers.Location = context.Request.Method == "POST" ? "/next?z=1&a=2" : other.Url();
        });

        await EveryPath.Run(engine =>
            Make.Plan(
                $$$"""
                BaseUri: {{{server.Url()}}}
                Engine: {{{engine}}}
                Users: 1
                Iterations: 1
                Traceparent: true
                Auth: { Aws: { Service: execute-api } }
                Scenarios: { Steps: { Path: '/a b/{{rand_int 1 9}}?q=é', Json: [1], Headers: { X-Own: 'a  b' } } }
                """,
                environment: new()
                {
                    ["AWS_REGION"] = "eu-west-1",
                    ["AWS_ACCESS_KEY_ID"] = KeyId,
                    ["AWS_SECRET_ACCESS_KEY"] = Secret,
                    ["AWS_SESSION_TOKEN"] = Token,
                }
            )
        );

        Assert.Equal(["GET True", "other False", "POST True"], seen.Distinct().Order(StringComparer.OrdinalIgnoreCase));
        Assert.Equal(3 * EveryPath.Count, seen.Count);
    }

    [Theory]
    [InlineData("Aws: { Service: s3, Region: r }", "AWS_ACCESS_KEY_ID is not set")]
    [InlineData("Aws: { Service: s3, Region: r, AccessKeyId: a }", "'SecretAccessKey' is missing")]
    [InlineData("Aws: { Region: r }", "'Service' is missing")]
    [InlineData("Aws: { Service: s3, Region: 'eu west', AccessKeyId: a, SecretAccessKey: b }", "holds a space")]
    [InlineData("Aws: { Service: s3 }, Bearer: x", "either Aws or Bearer")]
    public void Settings_that_could_sign_nothing_are_refused(string auth, string expected) =>
        Assert.Contains(expected, Make.Refusal(() => Make.UrlPlan("http://127.0.0.1/", $"Auth: {{ {auth} }}")));

    private static DefaultRequest SdkRequest(string method, string service, Uri origin, string path)
    {
        var request = new DefaultRequest(new AnyRequest(), service)
        {
            HttpMethod = method,
            Endpoint = origin,
            ResourcePath = "/{Key+}",
            UseQueryString = method == "GET",
            OverrideSigningServiceName = service,
            AuthenticationRegion = "eu-west-1",
        };
        request.AddPathResource("{Key+}", path[1..]);
        return request;
    }

    private static void AssertAgrees(DefaultRequest request, string token)
    {
        var ours = PreparedRequest.To(request.HttpMethod, AmazonServiceClient.ComposeUrl(request)) with
        {
            Headers = [.. request.Headers],
            Body = request.Content,
        };
        if (token is not null)
        {
            request.Headers["X-Amz-Security-Token"] = token;
        }

        var theirs = new AWS4Signer().SignRequest(
            request,
            DispatchProxy.Create<IClientConfig, NoSettings>(),
            null,
            KeyId,
            Secret
        );
        var credentials = new AwsCredentials
        {
            Region = "eu-west-1",
            Service = request.OverrideSigningServiceName,
            AccessKeyId = KeyId,
            SecretAccessKey = Secret,
            SessionToken = token,
        };

        var signed = new AwsSigner(credentials).Sign(ours, theirs.DateTime);

        Assert.Equal(theirs.ForAuthorizationHeader, signed.Header("Authorization"));
    }

    private static async Task<bool> VerifiesAsync(HttpContext context)
    {
        using var body = new MemoryStream();
        await context.Request.Body.CopyToAsync(body);
        var headers = context.Request.Headers;
        var stated = headers.Authorization.ToString();
        var names = stated.Split("SignedHeaders=")[1].Split(',')[0];
        var target = context.Features.Get<IHttpRequestFeature>().RawTarget.Split('?');
        var canonical = string.Join(
            '\n',
            context.Request.Method,
            target[0].Replace("%", "%25"),
            string.Join('&', target[1].Split('&').Order(StringComparer.Ordinal)),
            string.Concat(names.Split(';').Select(name => $"{name}:{headers[name].ToString().Replace("  ", " ")}\n")),
            names,
            Convert.ToHexStringLower(AWS4Signer.ComputeHash(body.ToArray()))
        );
        var at = DateTimeOffset.ParseExact(headers["X-Amz-Date"], "yyyyMMdd'T'HHmmssK", null).UtcDateTime;
        var expected = AWS4Signer.ComputeSignature(
            new ImmutableCredentials(KeyId, Secret, null),
            "eu-west-1",
            at,
            "execute-api",
            names,
            canonical
        );
        return stated == expected.ForAuthorizationHeader && headers["X-Amz-Security-Token"] == Token;
    }

    public class NoSettings : DispatchProxy
    {
        protected override object Invoke(MethodInfo targetMethod, object[] args) =>
            targetMethod.ReturnType.IsValueType ? Activator.CreateInstance(targetMethod.ReturnType) : null;
    }

    private sealed class AnyRequest : AmazonWebServiceRequest;
}
