using PerfOps.Diagnosis.Traces;
using PerfOps.Engine.Users;
using static PerfOps.Tests.Diagnosis.Spans;

namespace PerfOps.Tests.Diagnosis;

public sealed class TraceTests
{
    private const string Own = Operation.OwnCode;

    [Theory]
    [InlineData(
        null,
        "select * from t1 where a = 'it''s' and b > -1.5e+3 and c = $1",
        "select * from t1 where a = ? and b > -? and c = $1"
    )]
    [InlineData(
        null,
        "SELECT \"Id\" FROM [o] /* user=ann */ WHERE n = N'x' -- 42\n AND h = 0xFF;",
        "SELECT \"Id\" FROM [o] WHERE n = ? AND h = ?"
    )]
    [InlineData(null, "select 1 where a in (1, 2,3) and b in (@p0, @p1)", "select ? where a in (?) and b in (?)")]
    [InlineData(null, "insert into t values (1, 'a'), (2, 'b'), (3, 'c')", "insert into t values (?)")]
    [InlineData(null, "select $x$ann's$x$, a::int4 where b = 'cut of", "select ?, a::int4 where b = ?")]
    [InlineData(null, @"select 'it\'s', 'ann'", "select ?")]
    [InlineData("mysql", "select `a` from t where b = \"ann\"", "select `a` from t where b = ?")]
    [InlineData(
        "mongodb",
        """{"find":"users","filter":{"age": 41,"pin":1234,"name":"ann"}}""",
        """{"find":?,"filter":{"age": ?,"pin":?,"name":?}}"""
    )]
    [InlineData("redis", "set session:ann secret", "SET")]
    public void A_statement_keeps_no_literal(string system, string statement, string expected) =>
        Assert.Equal(expected, Statements.Normalise(statement, system));

    [Fact]
    public void A_call_keeps_no_id_login_port_or_query() =>
        Assert.Equal([$"{Own} 1 8", "GET stock/items/{id} 1 2"], Costs(Server(10), Call(2, 1, 2)));

    [Fact]
    public void Queries_that_overlap_share_their_time() =>
        Assert.Equal(
            [$"{Own} 1 4", "a 2 3.67", "b 1 2.33"],
            Costs(Server(10), Query(2, 1, 4, "a"), Query(3, 1, 4, "a"), Query(4, 4, 3, "b"))
        );

    [Fact]
    public void An_ORM_and_its_driver_make_one_query()
    {
        string[] expected = [$"{Own} 1 8", "select $1 1 2"];

        Assert.Equal(expected, Costs(Server(10), Query(2, 1, 4, "select ?"), Query(3, 2, 2, "select $1", parent: 2)));
        Assert.Equal(
            expected,
            Costs(Server(10), Query(2, 1, 4, "select @p") with { Scope = "orm" }, Query(3, 2, 2, "select $1"))
        );
        Assert.Equal(
            expected,
            Costs(Server(10), Query(2, 1, 2, "select @p") with { Scope = "orm" }, Query(3, 4, 2, "select $1"))
        );
    }

    [Fact]
    public void A_call_has_the_time_of_the_service_behind_it_and_that_one_has_its_queries()
    {
        var behind = Of(3, 2, "GET /items", 2, 4) with { Role = SpanRole.Server };

        Assert.Equal(
            [$"{Own} 1 4", "GET stock/items/{id} 1 5", "select ? 1 1"],
            Costs(Server(10), Call(2, 1, 6), behind, Query(4, 3, 1, parent: 3))
        );
    }

    [Fact]
    public void A_query_over_HTTP_is_no_call() =>
        Assert.Equal(0, Trace(Server(10), Query(2, 1, 4), Call(3, 2, 2, parent: 2)).CountOf(WorkKind.Call));

    [Fact]
    public void Quick_queries_whose_starts_were_cut_to_milliseconds_stand_in_turn()
    {
        ReportedSpan[] spans =
        [
            Server(3.2),
            .. Enumerable.Range(0, 10).Select(n => Query((ulong)n + 2, 0.1 + (0.3 * n), 0.25)),
        ];

        Assert.Contains(
            "select ? 10 2.5",
            Costs(spans.Select(span => span with { StartMs = Math.Floor(span.StartMs) }))
        );
    }

    [Fact]
    public void A_trace_with_a_span_missing_is_not_counted()
    {
        Assert.Null(Trace(Query(2, 1, 1)));
        Assert.Null(Trace(Server(10), Query(3, 1, 1, parent: 2)));
    }

    [Fact]
    public void Requests_that_were_not_sampled_lower_no_count_and_strangers_are_dropped()
    {
        var journal = new RequestJournal();
        var collector = new TraceCollector(journal, text => text);
        foreach (var id in Enumerable.Range(1, 10).Select(number => $"{number:x32}"))
        {
            journal.Expect(id);
            journal.Add("orders", TimeSpan.Zero, TimeSpan.FromMilliseconds(10), id);
        }

        foreach (var number in new[] { 1, 2, 3, 77 })
        {
            Array.ForEach(
                [Server(9), Query(2, 1, 1), Query(3, 3, 1)],
                span => collector.Add(span with { TraceId = $"{number:x32}" })
            );
        }

        var tally = collector.Tally(journal.Entries)["orders"];

        Assert.Equal((10, 3, 9), (tally.Build().Requests, tally.Build().Traced, collector.Count));
        Assert.Equal((2, 2), (tally.Metrics["queries"].Values.Min, tally.Metrics["queries"].Values.Max));
    }

    [Fact]
    public void Ever_new_names_make_a_bounded_number_of_rows()
    {
        var tally = new TraceTally("orders");

        tally.Add(
            Trace([Server(1e4), .. Enumerable.Range(2, 5000).Select(n => Query((ulong)n, n, 0.5, $"select c{n}"))]),
            1e4
        );

        Assert.InRange(tally.Build().Operations.Count, 2, 50);
        Assert.Equal(5000, tally.Build().Operations.Where(one => one.Kind == WorkKind.Query).Sum(one => one.Calls));
    }

    [Fact]
    public void A_collector_s_file_is_imported_with_its_work()
    {
        string Batch(int trace, params ReportedSpan[] spans) =>
            OtlpText(spans.Select(span => span with { TraceId = $"{trace:x32}" }));

        var result = Imports.Read(
            string.Join(
                '\n',
                Batch(1, Query(2, 1, 2, "select 'canary'")),
                Batch(2, Query(2, 1, 2)),
                Batch(1, Server(10)),
                "{\"resourceSp"
            )
        );

        Assert.Equal(("GET /orders", 1, 10), (result.Series[0].Name, result.Total.Count, result.Total.P50Ms));
        Assert.Equal([(Own, 8), ("select ?", 2)], result.Work.Select(row => (row.Name, row.MsPerRequest)));
        Assert.Equal(Verdict.Fail, result.Judge("queries < 1").Verdict);
        Assert.Contains(result.Warnings, warning => warning.Contains("1 trace with spans missing"));
    }
}
