using System.IO.Compression;
using System.Reflection;
using Google.Protobuf;
using PerfOps.Comparison.Baselines;
using PerfOps.Comparison.Tolerances;
using PerfOps.Diagnosis.Profiles;
using PerfOps.Engine.Users;
using PerfOps.Reports.Formats.Speedscope;
using PerfOps.Reports.Model;

namespace PerfOps.Tests.Diagnosis;

public sealed class ProfileTests
{
    private const string Collapsed =
        "serve (site-packages/flask/app.py:9);search (shop/views.py:42);dumps (lib/python3.11/json/x.py:1) 3\nmain (run.py:1) 1\n";

    [Theory]
    [InlineData("Shop.Orders.Load(int32,class System.String)", "Orders.Load")]
    [InlineData("Shop.Orders+<LoadAsync>d__3.MoveNext()", "Orders.LoadAsync")]
    [InlineData("Shop.Orders+<>c__DisplayClass2_0.<Load>b__1(class Shop.Line)", "Orders.Load")]
    [InlineData("Shop.Orders+<>c+<<Load>b__2_0>d.MoveNext()", "Orders.Load")]
    [InlineData("Program+<>c__DisplayClass0_0+<<<Main>$>g__Rows|5>d.MoveNext()", "Program.Rows")]
    [InlineData("Program+<>c.<<Main>$>b__0_1()", "Program.Main")]
    [InlineData("Shop.Cache`2[System.__Canon,System.Int32].Get(!0)", "Cache.Get")]
    [InlineData("System.Text.RegularExpressions.Regex..ctor(class System.String)", "new Regex")]
    [InlineData("dynamicClass.Regex452_Scan(class RegexRunner)", "dynamicClass.Regex_Scan")]
    public void A_method_reads_as_its_source_does(string name, string expected) =>
        Assert.Equal(expected, DotNetFrames.Fold(name));

    [Theory]
    [InlineData(nameof(CallsOne), "ProfileTests.Inlined")]
    [InlineData(nameof(CallsTwo), null)]
    [InlineData(nameof(Inlined), null)]
    public void An_inlined_method_is_named_only_where_its_statement_calls_nothing_else(string caller, string expected)
    {
        var method = typeof(ProfileTests).GetMethod(caller, BindingFlags.NonPublic | BindingFlags.Static);

        Assert.Equal(expected, InlinedCalls.Find(method.Module.FullyQualifiedName, method.MetadataToken, 0)?.Name);
    }

    [Fact]
    public void A_method_keeps_its_time_however_many_calls_it_is_spread_over()
    {
        var stacks = Enumerable.Range(0, 100).Select(call => $"find;java.a{call} 1");

        var operations = Imports.Read(string.Join('\n', stacks)).LatestWork[0].Operations;

        Assert.Equal(1000, operations.Where(one => one.Name == "find").Sum(one => one.Ms));
    }

    [Fact]
    public void A_sample_goes_to_the_request_of_its_moment_and_to_the_innermost_own_method()
    {
        ProfileFrame[] stack =
        [
            new("Route", "Kestrel"),
            new("Orders.Load", null),
            new("Json.Write", "Json"),
            new("Buffer.Memmove", ProfileFrame.Core),
        ];
        StackSample At(long moment) => new(SampleKind.Busy, stack, 1) { At = moment };
        JournalEntry[] requests = [new("a", 0, 10, null), new("b", 20, 30, null), new("a", 25, 40, null)];

        var tallies = SampleMatcher.Tally([At(5), At(6), At(15), At(22), At(27)], requests);

        Assert.Equal(
            [("Orders.Load", "Json.Write", 1.25)],
            tallies["a"].Operations().Select(one => (one.Name, one.Detail, one.Ms))
        );
        Assert.Equal(1.5, tallies["b"].Stacks()["Orders.Load;Json.Write;Buffer.Memmove"]);
    }

    [Theory]
    [InlineData(Collapsed, "search", "dumps", "views.py:42")]
    [InlineData("run (flask/app.py:9);find (a.py:2);dumps (json/__init__.py:231) 3", "find", "dumps", "a.py:2")]
    [InlineData("<module> (a.py:7);find (a.py:2);<genexpr> (a.py:3) 3", "find", "<genexpr>", "a.py:2")]
    [InlineData("[main tid=7];a/B.find 3", "a/B.find", null, null)]
    [InlineData("a/B$$Lambda$7.run;a/B.lambda$find$0_[j];java/util/List.of 3", "a/B.find", "java/util/List.of", null)]
    [InlineData(
        "java/lang/Thread.run;com/shop/Search.find_[j];java/util/regex/Pattern.compile_[i] 3\r\n",
        "com/shop/Search.find",
        "java/util/regex/Pattern.compile",
        null
    )]
    [InlineData(
        """{"shared":{"frames":[{"name":"search","file":"a/views.py","line":42},{"name":"sort","file":"site-packages/np/x.py"}]},"profiles":[{"type":"evented","unit":"seconds","events":[{"type":"O","frame":0,"at":1},{"type":"O","frame":1,"at":1},{"type":"C","frame":1,"at":1.03},{"type":"C","frame":0,"at":1.03}]}]}""",
        "search",
        "sort",
        "views.py:42"
    )]
    public void A_profile_s_file_is_imported(string text, string method, string callee, string location)
    {
        var first = Imports.Read(text).LatestWork[0].Operations[0];

        Assert.Equal((method, callee, location, 30), (first.Name, first.Detail, first.Location, first.Ms));
    }

    [Fact]
    public void A_pprof_file_is_read_with_its_inlined_functions()
    {
        static byte[] Message(params (int Field, object Value)[] fields)
        {
            using var bytes = new MemoryStream();
            using (var output = new CodedOutputStream(bytes))
            {
                foreach (var (field, value) in fields)
                {
                    output.WriteTag(
                        field,
                        value is int ? WireFormat.WireType.Varint : WireFormat.WireType.LengthDelimited
                    );
                    if (value is int number)
                    {
                        output.WriteInt32(number);
                    }
                    else
                    {
                        output.WriteBytes(
                            value is string text ? ByteString.CopyFromUtf8(text) : ByteString.CopyFrom((byte[])value)
                        );
                    }
                }
            }

            return bytes.ToArray();
        }

        string[] texts =
        [
            "",
            "samples",
            "count",
            "cpu",
            "nanoseconds",
            "main.search.func1",
            "/src/shop/main.go",
            "regexp.Compile",
        ];
        var profile = Message([
            (1, Message((1, 1), (2, 2))),
            (1, Message((1, 3), (2, 4))),
            (2, Message((1, new byte[] { 1 }), (2, 3), (2, 30_000_000))),
            (4, Message((1, 1), (4, Message((1, 2))), (4, Message((1, 1))))),
            (5, Message((1, 1), (2, 5), (4, 6), (5, 12))),
            (5, Message((1, 2), (2, 7))),
            .. texts.Select(text => (6, (object)text)),
        ]);
        using var packed = new MemoryStream();
        using (var packing = new GZipStream(packed, CompressionLevel.Fastest))
        {
            packing.Write(profile);
        }

        var first = Imports.Read(packed.ToArray()).LatestWork[0].Operations[0];

        Assert.Equal(
            ("main.search", "regexp.Compile", "main.go:12", 30),
            (first.Name, first.Detail, first.Location, first.Ms)
        );
    }

    [Fact]
    public void Two_profiles_of_the_same_work_give_their_cause()
    {
        var compared = BaselineComparison.Compare(
            Imports.Read(Collapsed.Replace(" 3\n", " 30\n")),
            Imports.Read(Collapsed),
            new Tolerance()
        );

        Assert.Equal(
            "search (views.py:42) takes 300 ms a request, up from 30 ms, mostly in dumps.",
            Assert.Single(compared.Causes).Summary
        );
    }

    [Fact]
    public void A_profile_that_is_saved_for_speedscope_opens_again()
    {
        var result = Imports.Read(Collapsed);

        var again = Imports.Read(new SpeedscopeReport().Render(new Report([result])));

        Assert.Equal(result.LatestWork[0].Stacks, again.LatestWork[0].Stacks);
    }

    private static long Inlined(long value) => Math.Abs(value);

    private static long CallsOne(long value) => Inlined(value + 0x2828282828282828);

    private static long CallsTwo(long value) => Inlined(Math.Abs(value));
}
