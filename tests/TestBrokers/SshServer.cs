using System.Diagnostics;

namespace TestBrokers;

/// <summary>A private sshd with PowerShell as a subsystem. Its URL is the port, and then the file of the key that it admits.</summary>
/// <param name="pwsh">The command line that starts PowerShell.</param>
public sealed class SshServer(string pwsh) : TestBroker
{
    public override string Url => $"{Port} {Folder}/user";

    public override void Start()
    {
        foreach (var key in (string[])["host", "user"])
        {
            using var keygen = Process.Start("ssh-keygen", ["-q", "-t", "ed25519", "-N", "", "-f", $"{Folder}/{key}"]);
            keygen.WaitForExit();
        }

        if (Environment.IsPrivilegedProcess)
        {
            Directory.CreateDirectory("/run/sshd");
        }

        var configuration = $"""
            ListenAddress 127.0.0.1:{Port}
            HostKey {Folder}/host
            AuthorizedKeysFile {Folder}/user.pub
            PidFile none
            StrictModes no
            PasswordAuthentication no
            PermitRootLogin prohibit-password
            SetEnv TMPDIR={Folder}
            Subsystem powershell {pwsh} -sshs -NoLogo -NoProfile

            """;
        Launch("/usr/sbin/sshd", ["-D", "-e", "-f", Write("sshd.conf", configuration)], Port);
    }
}
