using PerfOps.Conditions;
using PerfOps.Engine.Users;
using PerfOps.Parsing;
using PerfOps.Plans.Readers;
using PerfOps.Templates;

namespace PerfOps.Tests.Conditions;

public class ConditionTests
{
    private const string Order =
        """{"id":7,"total":12.50,"state":"done","code":"007","paid":true,"note":null,"tags":["a","b"],"lines":[{"n":1},{"n":3}]}""";

    private const string Page =
        """<h1> Your  order </h1><ul><li>2</li><li>5</li></ul><form><input name=csrf value="a&amp;b"><a href="/x?a=1">go</a>""";

    [Theory]
    [InlineData("status == 200", true)]
    [InlineData("STATUS -ne 200", false)]
    [InlineData("status == 2xx", true)]
    [InlineData("status != 2xx", false)]
    [InlineData("status<300", true)]
    [InlineData("$.total > 5", true)]
    [InlineData("$.total > 100", false)]
    [InlineData("$.total == 12.5", true)]
    [InlineData("$.total == '12.5'", false)]
    [InlineData("$.total >= {{limit}}", true)]
    [InlineData("$.state == done", true)]
    [InlineData("$.state = \"done\"", true)]
    [InlineData("$.state == Done", false)]
    [InlineData("$.state > 5", false)]
    [InlineData("$.code == 7", false)]
    [InlineData("$.paid -eq $true", true)]
    [InlineData("$.note absent", true)]
    [InlineData("$.note == null", true)]
    [InlineData("$.id != null", true)]
    [InlineData("$.errors absent", true)]
    [InlineData("$.errors not exists", true)]
    [InlineData("$.missing != x", false)]
    [InlineData("$.missing not contains x", true)]
    [InlineData("$.tags contains a", true)]
    [InlineData("$.tags contains \",\"", false)]
    [InlineData("$.tags == [\"a\", \"b\"]", true)]
    [InlineData("$.tags.length == 2", true)]
    [InlineData("$.lines[*].n > 0", true)]
    [InlineData("$.lines[*].n > 1", false)]
    [InlineData("$.lines[?(@.n > 2)] exists", true)]
    [InlineData("$.lines[?(@.n == 2)] exists", false)]
    [InlineData("body contains \"state\":\"done\"", true)]
    [InlineData("body contains salt and pepper", false)]
    [InlineData("body matches \"id\":\\d+,", true)]
    [InlineData("body not matches (?i)error", true)]
    [InlineData("header:X-Cache == HIT", true)]
    [InlineData("header:Location exists", false)]
    [InlineData("duration < 0.3s", true)]
    [InlineData("duration < 250ms", false)]
    [InlineData("url contains /orders", true)]
    [InlineData("{{limit}} > 9", true)]
    [InlineData("{{limit}} > 100", false)]
    [InlineData("{{unset}} absent", true)]
    [InlineData("{{env.UNSET}} exists", false)]
    [InlineData("$.state == {{sly}}", false)]
    public void A_condition_is_judged_on_a_JSON_reply(string condition, bool holds) =>
        Assert.Equal(holds, Read(condition).Holds(new Reply(Order), Variables()));

    [Theory]
    [InlineData("css:h1 == Your order", true)]
    [InlineData("css:ul > li exists", true)]
    [InlineData("css:ul > li > 1", true)]
    [InlineData("css:ul>li > 2", false)]
    [InlineData("css:input[name=csrf]@value == a&b", true)]
    [InlineData("css:input[name='csrf'] == a&b", true)]
    [InlineData("css:a[href='/x?a=1'] contains go", true)]
    [InlineData("css:a@title absent", true)]
    [InlineData("css:.error absent", true)]
    [InlineData("css:a[href='{{sly}}'] exists", false)]
    public void A_condition_is_judged_on_a_page(string condition, bool holds) =>
        Assert.Equal(holds, Read(condition).Holds(new Reply(Page), Variables()));

    [Theory]
    [InlineData("$.state", "is not a condition")]
    [InlineData("$.state is done", "is not a condition")]
    [InlineData("staus == 200", "Did you mean 'status'?")]
    [InlineData("state == done", "is not a subject")]
    [InlineData("$.a[ == 1", "is not a condition")]
    [InlineData("$.a b == 1", "is not a JSONPath")]
    [InlineData("$.a ==", "value after the operator is missing")]
    [InlineData("$.a exists now", "nothing can follow")]
    [InlineData("$.a > many", "only numbers")]
    [InlineData("$.a => 1", "is not a JSONPath")]
    [InlineData("$.a == 1 and $.b == 2", "no 'and' or 'or'")]
    [InlineData("$.a exists || status == 200", "no 'and' or 'or'")]
    [InlineData("status == 200 or 201", "from 100 to 599")]
    [InlineData("duration < 500", "a number and a unit")]
    [InlineData("body matches (", "Invalid pattern")]
    [InlineData("css:a:::b exists", "is not a CSS selector")]
    [InlineData("event == done", "an HTTP reply has no event")]
    public void A_condition_that_cannot_mean_what_it_says_is_refused_with_its_line(string condition, string problem)
    {
        var plan = $"Scenarios:\n  Steps:\n    Path: http://127.0.0.1/\n    Expect: '{condition}'";

        var refusal = Make.Refusal(() => Make.Plan(plan));

        Assert.StartsWith("api.yaml line 4: ", refusal);
        Assert.Contains(problem, refusal);
    }

    [Fact]
    public void A_variable_with_no_value_is_an_error_and_not_a_no() =>
        Assert.Throws<TemplateRenderException>(() => Read("{{unset}} > 1").Holds(null, Variables()));

    [Theory]
    [InlineData("{{limit:number}}", "10")]
    [InlineData("{{limit:string}}", "\"10\"")]
    [InlineData("{{limit}}", "\"10\"")]
    [InlineData("{{padded:number}}", "7")]
    [InlineData("{{price : Number}}", "1.50")]
    [InlineData("{{flag:boolean}}", "true")]
    [InlineData("{{table:json}}", "{\"a\":[1]}")]
    [InlineData("{{user_number:string}}", "\"1\"")]
    [InlineData("n={{padded:number}}", "\"n=7\"")]
    public void A_placeholder_gives_JSON_of_the_type_that_it_names(string placeholder, string json) =>
        Assert.Equal(json, JsonBody.Read(FieldOf(placeholder), new TemplateReader(_ => null)).Render(Variables()));

    [Theory]
    [InlineData("{{sly:number}}", "is not a number")]
    [InlineData("{{sly:boolean}}", "is not a boolean")]
    [InlineData("{{sly:json}}", "is not JSON")]
    public void A_value_of_another_type_is_never_sent(string placeholder, string problem)
    {
        var template = JsonBody.Read(FieldOf(placeholder), new TemplateReader(_ => null));

        Assert.EndsWith(problem, Assert.Throws<TemplateRenderException>(() => template.Render(Variables())).Message);
    }

    private static Field FieldOf(string text) => new(new ScalarNode(new Location("plan"), ScalarKind.Text, text), "");

    private static Condition Read(string text) =>
        new ConditionReader(new TemplateReader(_ => null), ReplyKind.Any).Read(FieldOf(text));

    private static Iteration Variables() =>
        new(new VirtualUserPool(new Simulation(), text => text), new VirtualUser(1), 1, 1)
        {
            Row = new Dictionary<string, object>
            {
                ["limit"] = "10",
                ["padded"] = " 007",
                ["price"] = "1.50",
                ["flag"] = "True",
                ["table"] = "{\"a\":[1]}",
                ["sly"] = "x'], a, b[c='",
            },
        };

    private sealed class Reply : ReplyView
    {
        public Reply(string text)
        {
            Text = text;
            Duration = TimeSpan.FromMilliseconds(250);
        }

        public override string Text { get; }

        public override string Status => "200";

        public override string Url => "http://127.0.0.1/orders/7";

        public override string Header(string name) => name == "X-Cache" ? "HIT" : null;
    }
}
