using PerfOps.Conditions;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Transcripts;
using PerfOps.Engine.Users;
using PerfOps.Templates;
using PerfOps.Text;

namespace PerfOps.Protocols.Checks;

/// <summary>Gives the failure of a check a masked sample of the values that it found.</summary>
internal static class SeenValues
{
    private const int MaxValuesShown = 5;
    private const int MaxLength = 200;

    public static StepFailure AddTo(
        StepFailure failure,
        Selector subject,
        object?[] found,
        ReplyView? reply,
        Iteration iteration
    )
    {
        var shown = found.Take(MaxValuesShown).Select(value => Show(subject, value));
        var values = string.Join(", ", shown) + (found.Length > MaxValuesShown ? ", ..." : "");

        // A result keeps one example of each cause, so a run in which every check fails masks only that one.
        string Masked()
        {
            var mask = new SecretMask(iteration.UserPool.Secrets);

            mask.Keep(iteration.SecretValues);
            mask.Learn(reply?.KnownHeaders ?? [], reply?.Url, subject.ReadsBody ? StartOf(reply) : null);
            var masked = iteration.Redact(mask.Text(values)).ReplaceLineEndings(" ");
            return $"It was {Excerpts.Start(masked, MaxLength)}.";
        }

        return failure with
        {
            Seen = values,
            MaskedSample = new Lazy<string>(Masked),
        };
    }

    private static string? StartOf(ReplyView? reply)
    {
        try
        {
            return reply is null ? null : Excerpts.Start(reply.Text, Exchange.SampleLength);
        }
        catch (Exception error) when (error is InvalidDataException or InvalidOperationException)
        {
            // JSON may be read from bytes that cannot be decoded as the reply says.
            return null;
        }
    }

    private static string Show(Selector subject, object? value) =>
        (subject, value) switch
        {
            (_, null) => "null",
            (CookieSelector cookie, string text) when SecretNames.IsSecretCookie(cookie.Name, text) => Secrets.Mask,
            (HeaderSelector header, string text) when SecretNames.IsSecretSetting(header.Name, text) => Secrets.Mask,
            (_, string text) when subject == PartSelector.Url => $"'{Secrets.SafeUrl(text)}'",
            (_, string text) => $"'{Excerpts.OrBinary(text, text.Length, Exchange.SampleLength)}'",
            _ => Excerpts.Start(Escapes.None(value), Exchange.SampleLength),
        };
}
