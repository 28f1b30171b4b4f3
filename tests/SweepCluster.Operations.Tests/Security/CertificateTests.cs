using SweepCluster.Cluster.Security;

namespace SweepCluster.Operations.Tests.Security;

public sealed class CertificateTests : IDisposable
{
    private readonly TempFolder temp = new();

    private CertificateFolder Folder => new(temp.Path("certs"));

    [Fact]
    public async Task Running_certs_again_adds_a_host_and_keeps_the_authority_the_token_and_the_earlier_hosts()
    {
        (await Sweep("certs", "--out", Folder.Root, "--host", "a.example.org,10.0.0.1")).Expect(0);
        var kept = File.ReadAllText(Folder.Authority) + File.ReadAllText(Folder.Token);

        var again = (await Sweep("certs", "--out", Folder.Root, "--host", "b.example.org")).Expect(0);

        var certificate = NodeCertificates.Load(Folder).Certificate;
        Assert.All(["localhost", "127.0.0.1", "a.example.org", "10.0.0.1", "b.example.org"], host =>
            Assert.True(certificate.MatchesHostname(host)));
        Assert.False(certificate.MatchesHostname("c.example.org"));
        Assert.Equal(kept, File.ReadAllText(Folder.Authority) + File.ReadAllText(Folder.Token));
        Assert.DoesNotContain(File.ReadAllText(Folder.Token).Trim(), again.Output + again.Error);
    }

    [Fact]
    public void Keys_and_the_token_are_their_owners_alone()
    {
        Issue(Folder);

        Assert.SkipWhen(OperatingSystem.IsWindows(), "This test reads POSIX file modes.");
        Assert.All([Folder.AuthorityKey, Folder.Key, Folder.Token], path =>
            Assert.True(OperatingSystem.IsWindows() || File.GetUnixFileMode(path) == (UnixFileMode.UserRead | UnixFileMode.UserWrite)));
    }

    [Theory]
    [InlineData("ca.crt", "is not signed by")]
    [InlineData("tls.crt", "is not signed by")]
    [InlineData("tls.key", "does not hold the key of tls.crt")]
    public void A_file_from_another_cluster_is_found_at_the_start(string name, string message)
    {
        Issue(Folder);
        Issue(new(temp.Path("other")));
        File.Copy(temp.Path("other", name), temp.Path("certs", name), overwrite: true);

        Assert.Contains(message, Assert.Throws<SetupException>(() => NodeCertificates.Load(Folder)).Message);
    }

    [Fact]
    public void An_expired_certificate_is_found_at_the_start()
    {
        CertificateMaker.Issue(Folder, [], days: 1, DateTimeOffset.UtcNow.AddDays(-3));

        Assert.Contains("expired on", Assert.Throws<SetupException>(() => NodeCertificates.Load(Folder)).Message);
    }

    [Fact]
    public void A_host_with_a_port_is_refused_and_nothing_is_written()
    {
        Assert.Throws<SetupException>(() => CertificateMaker.Issue(Folder, ["a.example.org:7480"], days: 1, DateTimeOffset.UtcNow));

        Assert.False(Directory.Exists(Folder.Root));
    }

    public void Dispose() => temp.Dispose();

    private static void Issue(CertificateFolder folder) => CertificateMaker.Issue(folder, [], days: 90, DateTimeOffset.UtcNow);
}
