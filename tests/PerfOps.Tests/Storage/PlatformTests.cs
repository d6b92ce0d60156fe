using PerfOps.Benchmarks;
using PerfOps.Platforms;

namespace PerfOps.Tests.Storage;

/// <summary>Windows' behaviour, on whichever system runs the tests.</summary>
public class PlatformTests
{
    private static readonly Platform Windows = new(IsWindows: true, @"C:\Windows\system32", _ => null);
    private static readonly Platform Unix = new(IsWindows: false, "", _ => null);

    [Fact]
    public void A_bare_name_finds_the_command_file_and_not_the_script_for_Unix()
    {
        using var folder = new TempFolder();
        folder.Write("node/npm", "#!/bin/sh");
        var command = folder.Write("node/npm.cmd", "");
        var windows = Windows with { Variable = _ => $"{folder.Path("none")};\"{folder.Path("node")}\"" };

        Assert.Equal(Path.GetFullPath(command), Path.GetFullPath(ProgramPath.Find("npm", folder.Root, windows)));
        Assert.NotNull(ProgramPath.Find("npm.cmd", folder.Root, windows));
    }

    [Fact]
    public void A_line_on_a_share_first_goes_there()
    {
        Assert.Equal(@"pushd ""\\files\perf"" && k6 run", Windows.LineIn(@"\\files\perf", "k6 run"));
        Assert.Equal("k6 run", Windows.LineIn(@"C:\perf", "k6 run"));
    }

    [Fact]
    public void Only_System32_is_where_a_task_starts_unasked()
    {
        Assert.True(Windows.IsDefaultFolderOfTasks(@"c:\windows\System32\"));
        Assert.False(Windows.IsDefaultFolderOfTasks(@"C:\perf"));
        Assert.False(Unix.IsDefaultFolderOfTasks(""));
    }

    [Theory]
    [InlineData(true, 3, 3, null)]
    [InlineData(true, 99, 6, "close it")]
    [InlineData(false, 1, 0, "denied")]
    public void A_file_that_is_open_for_a_moment_is_still_replaced(
        bool isWindows,
        int refusals,
        int pauses,
        string message
    )
    {
        var waited = new List<TimeSpan>();
        void Move()
        {
            if (waited.Count < refusals)
            {
                throw new UnauthorizedAccessException("Access is denied.");
            }
        }

        var error = Record.Exception(() => (isWindows ? Windows : Unix).Replace(Move, waited.Add));

        Assert.Equal(pauses, waited.Count);
        Assert.Contains(message ?? "none", error?.Message ?? "none");
    }
}
