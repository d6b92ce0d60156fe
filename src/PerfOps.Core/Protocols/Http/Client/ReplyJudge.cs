using PerfOps.Conditions;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Users;
using PerfOps.EventLoops;
using PerfOps.Protocols.Checks;
using PerfOps.Protocols.Http.Cookies;
using PerfOps.Protocols.Http.Messages;

namespace PerfOps.Protocols.Http.Client;

/// <summary>Decides whether the final reply of a step has failed, by its status and by the step's checks.</summary>
/// <param name="ifSubjects">What the plan's Ifs ask about whichever reply came before them.</param>
internal sealed class ReplyJudge(RequestTemplate template, IReadOnlyList<Selector> ifSubjects)
{
    // Looking into more than this would delay the timing of the loop's other requests.
    private const int MaxBytesInspectedOnLoop = 32 * 1024;
    private const int MaxPackedBytesInspectedOnLoop = 4 * 1024;

    private readonly ReplyChecks checks = template.Checks;
    private readonly int[] expectedStatuses = [.. template.ExpectStatus];
    private readonly bool judgesStatus = template.Checks.JudgesStatus;
    private readonly bool waitsForStatus = template.Checks.Until.Any(until => until.Subject == PartSelector.Status);
    private readonly bool parsesHtml = template.Checks.Selectors.OfType<CssSelector>().Any();
    private readonly bool readsCookies = template.Checks.Selectors.Concat(ifSubjects).OfType<CookieSelector>().Any();

    /// <summary>
    /// The variables that it extracts and that some step uses as its address, each with its name there.
    /// </summary>
    public (string Variable, string Link)[] LinkVariables { get; init; } = [];

    /// <summary>The places in a reply that it, or a later If, looks at.</summary>
    public IEnumerable<Selector> Selectors =>
        checks.Selectors.Concat(ifSubjects).Concat(template.FailsOnGraphQlErrors ? [PartSelector.Body] : []);

    /// <summary>Whether the plan asks for a redirect itself, which is then not followed.</summary>
    public bool AsksFor(PreparedRequest request, HttpReply redirect, Iteration iteration) =>
        expectedStatuses.Contains(redirect.Status)
        || (judgesStatus && checks.AsksForStatus(new HttpReplyView(request, redirect), iteration));

    /// <returns>Null for a status that is right, or that the step's conditions are to judge.</returns>
    public StepFailure? CheckStatus(PreparedRequest request, HttpReply reply, Iteration iteration)
    {
        var status = reply.Status;
        if (expectedStatuses.Length > 0)
        {
            return expectedStatuses.Contains(status)
                ? null
                : new StepFailure($"HTTP {status}", $"Expected {string.Join(" or ", expectedStatuses)}.");
        }

        if (reply.IsToBeFollowed && !AsksFor(request, reply, iteration))
        {
            return new StepFailure(
                $"HTTP {status}",
                "It redirects to no web address. If that is right, give ExpectStatus."
            );
        }

        // A condition such as 'status != 404' must not let a server's error pass.
        var isRight = status < 400 || (judgesStatus && (status < 500 || AsksFor(request, reply, iteration)));
        return isRight ? null : new StepFailure($"HTTP {status}");
    }

    /// <param name="outcome">What the reply has come to by its status alone.</param>
    public ValueTask<StepOutcome> JudgeAsync(
        StepOutcome outcome,
        PreparedRequest request,
        HttpReply reply,
        Iteration iteration
    )
    {
        if (reply.Status >= 400)
        {
            outcome = outcome with { RetryAfter = RetryAfter.Of(reply, iteration.Now) };
        }

        if (checks.IsEmpty && ifSubjects.Count == 0 && !template.FailsOnGraphQlErrors)
        {
            return new(outcome);
        }

        var view = new HttpReplyView(request, reply)
        {
            Duration = outcome.Duration!.Value,
            FindCookie = readsCookies ? CookiesOf(request, iteration) : null,
        };
        iteration.LastReply = view;
        if (outcome.Failure is not null)
        {
            // A wait for a status outlasts the errors on the way, each of which is counted.
            return new(waitsForStatus ? outcome with { Unmet = outcome.Failure } : outcome);
        }

        if (iteration.Loop is { } loop && IsCostlyToInspect(reply))
        {
            return new(InspectOffLoopAsync(loop, outcome, view, iteration));
        }

        return new(Inspect(outcome, view, iteration));
    }

    private static Func<string, string?> CookiesOf(PreparedRequest request, Iteration iteration) =>
        name => CookieJar.Find(name, request, iteration);

    private bool IsCostlyToInspect(HttpReply reply)
    {
        var isPacked = reply.Header(ReplyParts.ContentEncoding) is not null;
        var limit = isPacked ? MaxPackedBytesInspectedOnLoop : MaxBytesInspectedOnLoop;
        return parsesHtml || (reply.Wanted.KeepsBody && reply.BodyLength > limit);
    }

    private Task<StepOutcome> InspectOffLoopAsync(
        EventLoop loop,
        StepOutcome outcome,
        HttpReplyView view,
        Iteration iteration
    ) => loop.ResumeAfter(Task.Run(() => Inspect(outcome, view, iteration)));

    private StepOutcome Inspect(StepOutcome outcome, HttpReplyView view, Iteration iteration)
    {
        if (template.FailsOnGraphQlErrors && view.Reply.Status < 300 && GraphQlErrors.Find(view) is { } failure)
        {
            view.Dispose();
            return outcome with { Failure = failure };
        }

        outcome = checks.Judge(outcome, view, iteration);
        if (outcome is { Failure: null, Unmet: null })
        {
            foreach (var (variable, link) in LinkVariables)
            {
                ExtractedLinks.Remember(variable, link, view.Request, view.Reply, iteration);
            }
        }

        return outcome;
    }
}
