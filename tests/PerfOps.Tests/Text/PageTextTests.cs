using PerfOps.Text;

namespace PerfOps.Tests.Text;

public class PageTextTests
{
    private const string Page =
        "<!DOCTYPE html><head><script>a<b</script><style>p{}</style></head><p>No &amp; <b>no</b><a hr";

    [Fact]
    public void A_long_page_gives_its_visible_text() =>
        Assert.Equal("(the page's text) No & no", PageText.IfLongerThan(20, Page));

    [Theory]
    [InlineData(Page, 200)]
    [InlineData("<order><id>7</id></order>", 5)]
    public void Any_other_body_stays(string body, int length) =>
        Assert.Equal(body, PageText.IfLongerThan(length, body));
}
