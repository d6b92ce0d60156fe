using System.Text;
using PerfOps.Engine.Users;

namespace PerfOps.Tests.Engine;

public class VirtualUserTests
{
    [Fact]
    public void Each_protocol_keeps_its_own_session()
    {
        var user = new VirtualUser(1);
        var first = new StringBuilder();

        user.KeepSession(first);
        user.KeepSession("second");

        Assert.Same(first, user.FindSession<StringBuilder>());
        Assert.Equal("second", user.FindSession<string>());
        Assert.Null(user.FindSession<Uri>());
    }
}
