using System.Text;
using PerfOps.Storage;

namespace PerfOps.Tests.Storage;

public sealed class StorageTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_write_that_fails_halfway_leaves_the_old_file_and_no_litter()
    {
        var path = folder.Write("baseline.json", "old");

        var message = Make.Refusal(() => AtomicFile.Write(path, stream =>
            {
                stream.Write("half"u8);
                throw new IOException("No space left on device");
            }));

        Assert.Contains("No space left", message);
        Assert.Equal("old", File.ReadAllText(path));
        Assert.Equal([path], Directory.GetFiles(folder.Root));
    }

    [Fact]
    public void Writing_through_a_link_changes_the_file_that_it_names()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Links need special rights on Windows.");
        var real = folder.Write("real.json", "old");
        File.CreateSymbolicLink(folder.Path("link.json"), real);

        AtomicFile.Write(folder.Path("link.json"), "new");

        Assert.Equal("new", File.ReadAllText(real));
    }

    [Fact]
    public void Checking_a_path_leaves_no_trace_and_finds_what_would_fail()
    {
        AtomicFile.EnsureWritable(folder.Path("new/deeper/run.json"));
        Assert.Empty(Directory.GetFileSystemEntries(folder.Root));

        folder.Write("file", "");
        Assert.Contains("is a file", Make.Refusal(() => AtomicFile.EnsureWritable(folder.Path("file/run.json"))));
        Assert.Contains("is a folder", Make.Refusal(() => AtomicFile.EnsureWritable(folder.Root)));
    }

    [Theory]
    [InlineData(65001, true)]
    [InlineData(65001, false)]
    [InlineData(1200, true)]
    [InlineData(1200, false)]
    [InlineData(1201, true)]
    [InlineData(12000, true)]
    [InlineData(1252, false)]
    public void Text_reads_the_same_in_any_usual_encoding(int codePage, bool withMark)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        File.WriteAllBytes(
            folder.Path("a"),
            [.. withMark ? encoding.GetPreamble() : [], .. encoding.GetBytes("{ café €\r\n}")]
        );

        Assert.Equal("{ café €\n}", TextFile.Read(folder.Path("a")));
    }

    [Theory]
    [InlineData(new byte[] { 0xC3, 0xA9, 0x0A, 0x23, 0x92 }, "line 2: the file is UTF-8, but this line is not")]
    [InlineData(new byte[] { 0x61, 0x2C, 0xB0, 0xCB, 0xBB, 0xF6 }, "code page")]
    public void An_encoding_that_cannot_be_told_is_not_guessed_at(byte[] bytes, string expected)
    {
        File.WriteAllBytes(folder.Path("a"), bytes);

        Assert.Contains(expected, Make.Refusal(() => TextFile.Read(folder.Path("a"))));
    }

    [Fact]
    public void Only_the_latest_results_are_kept()
    {
        var clock = new Simulation();
        var recent = new RecentResults(folder.Root, clock);
        var stranger = folder.Write("notes.json", "mine");
        string last = null;
        for (var number = 0; number < RecentResults.Kept + 5; number++)
        {
            clock.Freeze(TimeSpan.FromSeconds(1));
            last = recent.Save(Make.Repeats(1));
        }

        Assert.Equal(last, recent.LatestPath);
        Assert.Equal(RecentResults.Kept + 1, Directory.GetFiles(folder.Root).Length);
        Assert.True(File.Exists(stranger));
    }
}
