using PerfOps.Text;

namespace PerfOps.Tests.Text;

public class TextTests
{
    [Theory]
    [InlineData("500ms", 0.5)]
    [InlineData("1m30s", 90)]
    [InlineData("1 min 30 s", 90)]
    [InlineData("00:01:30", 90)]
    [InlineData("1.00:00:00.5", 86400.5)]
    [InlineData("PT90S", 90)]
    [InlineData("P1DT1M", 86460)]
    [InlineData("90", 90)]
    [InlineData("1.5H", 5400)]
    public void A_duration_reads_in_every_usual_form(string text, double seconds) =>
        Assert.Equal(seconds, Durations.Parse(text).Value.TotalSeconds);

    [Theory]
    [InlineData("")]
    [InlineData("-5s")]
    [InlineData("1,5s")]
    [InlineData("1m30")]
    [InlineData("01:30")]
    [InlineData("P1M")]
    [InlineData("PT")]
    [InlineData("NaN")]
    [InlineData("99999999999999999999d")]
    public void An_unclear_duration_is_not_guessed_at(string text) => Assert.Null(Durations.Parse(text));

    [Theory]
    [InlineData("a ##vso[task.complete]", "a ## vso[task.complete]")]
    [InlineData("###[error]x", "### [error]x")]
    [InlineData("x\n::error::y", "x : :error::y")]
    [InlineData("\e[2Jhttp://[::1]", " [2Jhttp://[::1]")]
    public void Text_cannot_command_a_log_or_a_terminal(string text, string expected) =>
        Assert.Equal(expected, LogText.Line(text));

    [Theory]
    [InlineData("https://me:pw@host/a?token=x#y", "https://host/a")]
    [InlineData("http://host:8080/@ann/posts", "http://host:8080/@ann/posts")]
    [InlineData("/hooks/T01/a1B2c3D4e5F6g7H8i9J0k1L2/send", "/hooks/T01/***/send")]
    [InlineData("/reset/eyJhbGciOiJIUzI1NiJ9.e30.abc", "/reset/***")]
    [InlineData("/api/v2/transactionsByCalendarMonth", "/api/v2/transactionsByCalendarMonth")]
    public void A_URL_is_shown_without_its_secrets(string url, string expected) =>
        Assert.Equal(expected, Secrets.SafeUrl(url));

    [Fact]
    public void Secret_names_are_known_by_whole_words()
    {
        Assert.All(["X-API-Key", "accessToken", "csrftoken", "client_secret", "Authorization", "newPassword2"], name =>
            Assert.True(Secrets.IsSecretName(name), name)
        );
        Assert.All(["keyword", "author", "passengers", "design", "zipCode"], name =>
            Assert.False(Secrets.IsSecretName(name), name)
        );
    }

    [Fact]
    public void A_known_secret_is_masked_also_when_escaped() =>
        Assert.Equal("got *** and ***", new Secrets(["p@ss word"]).Redact("got p@ss word and p%40ss%20word"));
}
