using System.Text;
using System.Text.Json.Nodes;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Kinds;
using PerfOps.Plans;
using PerfOps.Protocols.Grpc;
using PerfOps.Protocols.Grpc.Protobuf;

namespace PerfOps.Tests.Protocols.Grpc;

/// <summary>
/// The conversion between JSON and protobuf, held against Google's library, and the reading of .proto files.
/// </summary>
public class ProtobufTests
{
    private static readonly TypeRegistry Types = TypeRegistry.FromFiles(Everything.Descriptor.File);

    private static readonly ProtoMessage Type = (
        (GrpcStep)PlanOf("Grpc: kinds.Kinds/Echo, Proto: kinds.proto").Scenarios[0].Steps[0]
    )
        .Method
        .Input;

    [Theory]
    [InlineData(1, 300_000)]
    [InlineData(300, 1000)]
    public void A_message_of_too_many_values_is_not_decoded(int children, int numbersInEach)
    {
        var child = new Everything { Numbers = { Enumerable.Repeat(1, numbersInEach) } };
        var message = new Everything { Children = { Enumerable.Repeat(child, children) } }.ToByteArray();

        Assert.Contains(
            "250,000 values",
            Assert.Throws<InvalidDataException>(() => ProtoToJson.Decode(Type, message)).Message
        );
    }

    [Theory]
    [InlineData("{}")]
    [InlineData("""{"aDouble":-1.5e300,"aFloat":0.1,"anInt32":-2147483648,"anInt64":"-9223372036854775808"}""")]
    [InlineData("""{"aDouble":"NaN","aFloat":"-Infinity","a_uint32":4294967295,"aUint64":"18446744073709551615"}""")]
    [InlineData(
        """{"aSint32":-2147483648,"aSint64":"-3","aFixed32":4294967295,"aFixed64":"9","aSfixed32":-1,"aSfixed64":-2}"""
    )]
    [InlineData("""{"flag":true,"words":"é\"\n😀","blob":"+/8=","level":"BELOW","maybe":0,"right":0}""")]
    [InlineData(
        """{"level":7,"anInt32":"1e2","numbers":[-1,0,300],"children":[{},{"children":[{"left":"x"}]}],"maybe":null}"""
    )]
    [InlineData("""{"byNumber":{"-1":{"flag":true},"0":{}},"byFlag":{"true":"HIGH","false":"NONE"},"nothing":{}}""")]
    [InlineData("""{"at":"1969-12-31T23:59:59.000000001Z","span":"-0.250s","wrapped":"0","mask":"aB,c.dE"}""")]
    [InlineData("""{"at":"2030-01-31T12:00:00+02:00","table":{"a":[1.5,null,"x",true,{"b":{}}],"c":null,"d":[]}}""")]
    [InlineData("""{"any":{"@type":"type.googleapis.com/kinds.Everything","anInt32":5}}""")]
    [InlineData("""{"any":{"@type":"type.googleapis.com/google.protobuf.Duration","value":"3.5s"}}""")]
    public void JSON_becomes_the_message_that_Google_makes_of_it_and_comes_back_as_Google_writes_it(string json)
    {
        var expected = new JsonParser(JsonParser.Settings.Default.WithTypeRegistry(Types)).Parse<Everything>(json);
        var formatter = new JsonFormatter(
            JsonFormatter.Settings.Default.WithFormatDefaultValues(true).WithTypeRegistry(Types)
        );

        var encoded = JsonToProto.Encode(Type, Encoding.UTF8.GetBytes(json));
        var decoded = ProtoToJson.Decode(Type, expected.ToByteArray());

        Assert.Equal(expected, Everything.Parser.ParseFrom(encoded.Written));
        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(formatter.Format(expected)), JsonNode.Parse(decoded)), decoded);
    }

    [Fact]
    [Slow]
    public void A_damaged_message_is_decoded_or_named_as_unreadable()
    {
        var random = new Random(1);
        var whole = Everything.Parser.ParseJson(
            """{"words":"abc","numbers":[1,2],"byNumber":{"1":{}},"at":"2030-01-31T12:00:00Z","table":{"a":1}}"""
        );

        for (var round = 0; round < 3000; round++)
        {
            var bytes = whole.ToByteArray();
            bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            var error = Record.Exception(() =>
                ProtoToJson.Decode(Type, bytes.AsMemory(0, bytes.Length - random.Next(3)))
            );
            Assert.True(error is null or InvalidDataException, error?.ToString());
        }
    }

    [Theory]
    [InlineData("Grpc: Get", "write the method as")]
    [InlineData("Grpc: shop.Orders/Gte, Proto: shop/orders.proto", "Did you mean 'shop.Orders/Get'?")]
    [InlineData("Grpc: shop.Orders/Get, Proto: shop/nothing.proto", "nothing.proto")]
    [InlineData("Grpc: shop.Orders/Upload, Proto: shop/orders.proto", "streams its requests")]
    [InlineData("Grpc: shop.Orders/Get, Proto: shop/orders.proto, Events: 2", "has one reply")]
    [InlineData("Grpc: shop.Orders/Get, Proto: shop/orders.proto, Json: { ordreId: 1 }", "Did you mean 'orderId'?")]
    [InlineData("Grpc: shop.Orders/Get, Proto: shop/orders.proto, Json: { count: 3000000000 }", "of the type int32")]
    [InlineData(
        "Grpc: shop.Orders/Get, Proto: shop/orders.proto, Json: { line: { size: HUGE } }",
        "one of SMALL, LARGE"
    )]
    [InlineData(
        "Grpc: shop.Orders/Get, Proto: shop/orders.proto, Expect: '$.order_id absent'",
        "Did you mean 'orderId'?"
    )]
    [InlineData("Grpc: shop.Orders/Get, ExpectStatus: 200", "not a gRPC status")]
    [InlineData("Grpc: kinds.Kinds/Echo, Proto: kinds.proto, Json: { left: a, right: 1 }", "excludes another field")]
    public void A_call_that_cannot_be_made_is_refused_with_its_line(string keys, string problem)
    {
        var refusal = Make.Refusal(() => PlanOf(keys));

        Assert.StartsWith("api.yaml line 2: ", refusal);
        Assert.Contains(problem, refusal);
    }

    [Theory]
    [InlineData("message A {\n  int32 a = ;\n}", "bad.proto line 3: ")]
    [InlineData("message A {\n\n  Missing a = 1;\n}", "bad.proto line 4: ")]
    [InlineData("import \"gone.proto\";", "bad.proto line 2: ")]
    [InlineData("import \"inner.proto\";", "inner.proto line 2: ")]
    public void A_bad_proto_file_is_refused_with_its_own_line(string text, string place)
    {
        using var folder = new TempFolder();
        folder.Write("bad.proto", "syntax = \"proto3\";\n" + text);
        folder.Write("inner.proto", "syntax = \"proto3\";\nmesage B {}");

        Assert.Contains(place, Make.Refusal(() => PlanOf("Grpc: a.B/C, Proto: bad.proto", folder.Root)));
    }

    private static Plan PlanOf(string keys, string folder = null) =>
        Make.Plan(
            $"BaseUri: grpc://127.0.0.1:1\nScenarios: {{ Steps: {{ {keys} }} }}",
            folder: folder ?? Checkout.Path("tests/NodeServer/protos")
        );
}
