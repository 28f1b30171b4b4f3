using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using SweepCluster.Cli.Monitoring;
using SweepCluster.Testing;

namespace SweepCluster.Cli.Tests.Commands;

public sealed class PbmPortTests
{
    [Fact]
    public void Nodes_that_start_together_get_different_ports_and_pass_over_one_that_is_in_use()
    {
        var usual = FreePort.Take();
        using var first = PbmPort.FirstFreeFrom(usual);
        using var other = new TcpListener(IPAddress.Loopback, FreePort.Take());
        other.Start();

        using var second = PbmPort.FirstFreeFrom(usual);

        Assert.Equal(usual, first.Number);
        Assert.DoesNotContain(second.Number, new[] { usual, ((IPEndPoint)other.LocalEndpoint).Port });
        using var host = new TcpListener(IPAddress.Loopback, second.Number);
        host.Start();
    }

    [Theory]
    [InlineData("deploy/Dockerfile")]
    [InlineData(".ci/pbm-smoke")]
    [InlineData("README.md")]
    public void The_client_that_is_installed_has_the_version_of_the_host(string file)
    {
        var packages = File.ReadAllText(Repository.Path("Directory.Packages.props"));
        var host = Regex.Match(packages, "Petabridge.Cmd.Host\" Version=\"([^\"]+)").Groups[1].Value;

        Assert.Contains($"dotnet tool install pbm --version {host} ", File.ReadAllText(Repository.Path(file)));
    }
}
