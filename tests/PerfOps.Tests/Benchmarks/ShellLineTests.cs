using PerfOps.Benchmarks;

namespace PerfOps.Tests.Benchmarks;

public class ShellLineTests
{
    [Theory]
    [InlineData("sleep 1 &")]
    [InlineData("sleep 1& # later")]
    [InlineData("sleep 1 & true")]
    [InlineData("(sleep 1 &)")]
    [InlineData("sleep 1 2>&1 &")]
    [InlineData("sleep 1 &> log &")]
    [InlineData("curl http://127.0.0.1/?a=1&b=2")]
    [InlineData("a & wait; b &")]
    [InlineData("a & echo wait")]
    [InlineData("echo \"it's\" & echo \"it's\"")]
    [InlineData("echo \"$(sleep 1 &)\"")]
    [InlineData("cat <<END\ntext\nEND\nsleep 1 &")]
    public void A_job_that_is_left_in_the_background_is_found(string line) =>
        Assert.True(new ShellLine(line).LeavesBackgroundJob);

    [Theory]
    [InlineData("a && b")]
    [InlineData("a > log 2>&1 <&- >&2")]
    [InlineData("echo 'a & b' \"c &> d\" e\\&f")]
    [InlineData("echo $((6 & (1 + 2))) \"$((6 & 3))\" ${a:-b&c} # this & that")]
    [InlineData("a & b & wait")]
    [InlineData("a & wait $!")]
    [InlineData("cat <<'END' > file\na & b\nEND")]
    public void Other_ampersands_are_left_to_the_system_shell(string text)
    {
        var line = new ShellLine(text);

        Assert.Equal((false, false), (line.LeavesBackgroundJob, line.NeedsBash));
    }

    [Theory]
    [InlineData("a &> log")]
    [InlineData("a&>>log")]
    [InlineData("a |& b")]
    public void Redirecting_both_streams_needs_bash(string text)
    {
        var line = new ShellLine(text);

        Assert.Equal((false, true), (line.LeavesBackgroundJob, line.NeedsBash));
    }
}
