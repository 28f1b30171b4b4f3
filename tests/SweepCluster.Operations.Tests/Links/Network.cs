using System.Diagnostics;
using System.Runtime.InteropServices;

namespace SweepCluster.Operations.Tests.Links;

/// <summary>
/// Hosts in network namespaces of their own, joined by a router that can lose the packets between any two. None of it is connected to
/// the machine's own network.
/// </summary>
internal sealed class Network : IDisposable
{
    private const string Router = "10.74.70.1";

    private readonly string prefix = $"sweep-{Guid.NewGuid():N}"[..18];
    private readonly List<string> hosts = [Router];
    private readonly List<string> rules = [];

    /// <summary>Skips the test where namespaces cannot be made.</summary>
    public Network()
    {
        Repository.Require(OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess, "root on Linux, to make network namespaces");
        RequireProgram("ip");
        Repository.Require(TryIp($"netns add {SpaceOf(Router)}") is null, "the right to make network namespaces");
        Ip($"netns exec {SpaceOf(Router)} sh -c \"echo 1 >/proc/sys/net/ipv4/ip_forward\"");
    }

    /// <summary>Returns the new host's address.</summary>
    public string AddHost()
    {
        var host = $"10.74.70.{hosts.Count + 1}";
        var port = $"port{hosts.Count}";
        Ip($"netns add {SpaceOf(host)}");
        hosts.Add(host);
        Ip(Router, $"link add {port} up type veth peer name eth0 netns {SpaceOf(host)}", $"address add {Router} peer {host} dev {port}");
        Ip(host, "link set lo up", "link set eth0 up", $"address add {host} peer {Router} dev eth0", $"route add default via {Router}");
        return host;
    }

    /// <summary>Packets in this one direction vanish.</summary>
    public void Drop(string from, string to) => AddRule($"from {from} to {to} blackhole");

    /// <summary>Packets in this one direction are answered with an error.</summary>
    public void Refuse(string from, string to) => AddRule($"from {from} to {to} prohibit");

    public void Cut(string one, string other)
    {
        Drop(one, other);
        Drop(other, one);
    }

    public void Mend()
    {
        Ip(Router, [.. rules.Select(rule => $"rule delete {rule}")]);
        rules.Clear();
    }

    public string[] Through(string host) => ["ip", "netns", "exec", SpaceOf(host)];

    /// <summary>Runs code on a thread of its own on a host. The sockets and processes that it makes belong to that host.</summary>
    public Task<T> OnAsync<T>(string host, Func<T> action) => Task.Factory.StartNew(
        () =>
        {
            using var space = File.OpenHandle($"/run/netns/{SpaceOf(host)}");
            Assert.Equal(0, SetNamespace((int)space.DangerousGetHandle(), 0));
            return action();
        },
        CancellationToken.None,
        TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously,
        TaskScheduler.Default);

    public void Dispose() => hosts.ForEach(host => Ip($"netns delete {SpaceOf(host)}"));

    [DllImport("libc", EntryPoint = "setns")]
    private static extern int SetNamespace(int file, int kind);

    private static void Ip(string arguments) => Assert.Null(TryIp(arguments));

    /// <summary>Returns null on success, and otherwise what went wrong.</summary>
    private static string? TryIp(string arguments)
    {
        using var process = Process.Start(new ProcessStartInfo("ip", arguments) { RedirectStandardError = true })!;
        var error = process.StandardError.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? null : $"ip {arguments}: {error}";
    }

    private void Ip(string host, params string[] commands) => Array.ForEach(commands, command => Ip($"-netns {SpaceOf(host)} {command}"));

    private void AddRule(string rule)
    {
        Ip(Router, $"rule add {rule}");
        rules.Add(rule);
    }

    private string SpaceOf(string host) => $"{prefix}-{host}";
}
