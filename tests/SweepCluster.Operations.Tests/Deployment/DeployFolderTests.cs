using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using SweepCluster.Cluster.Security;

namespace SweepCluster.Operations.Tests.Deployment;

public sealed class DeployFolderTests
{
    [Fact]
    public async Task Nodes_form_a_cluster_from_the_commands_and_variables_of_the_Compose_file()
    {
        RequireLongTests();
        RequireProgram("docker-compose");
        string[] compose = [$"POSTGRES_PASSWORD={PostgresServer.Password}", "docker-compose", "--file=deploy/compose.yaml", "config"];
        var json = JsonNode.Parse(await Tool(Repository.Root, "env", [.. compose, "--format=json"]))!;
        var services = json["services"].Deserialize<Dictionary<string, ComposeService>>(JsonSerializerOptions.Web)!;
        var mount = services["worker"].Volumes.Single();
        using var authority = new TempFolder();
        using var processes = new LocalDeployment("postgres:5432", mount.Target);
        var coordinators = services.Keys.Where(name => name.StartsWith("coordinator", StringComparison.Ordinal))
            .ToDictionary(name => name, processes.Address);

        // Each volume is a folder, wherever a service mounts it.
        var folders = services["certs"].Volumes.ToDictionary(
            volume => volume.Target, volume => volume.Source == mount.Source ? processes.Certificates.Root : authority.Root);
        (await Sweep(processes.Swap(services["certs"].Command.Select(word => folders.GetValueOrDefault(word, word))))).Expect(0);
        var nodeFiles = Directory.GetFiles(processes.Certificates.Root).Select(Path.GetFileName);
        Assert.Equal(["ca.crt", "tls.crt", "tls.key", "token"], nodeFiles.Order(StringComparer.Ordinal));
        foreach (var (name, address) in coordinators)
        {
            Assert.Equal([mount], services[name].Volumes);
            processes.Start(address, services[name].Command, services[name].Environment);
        }

        // The worker finds its own address, which on loopback is this one.
        processes.Start("127.0.0.1", services["worker"].Command, services["worker"].Environment);

        var members = await processes.ProveAsync("/readyz");
        Assert.Equal(3, members.Count(line => line.Contains(" coordinator ", StringComparison.Ordinal)));
        Assert.Single(members, line => line.Contains(" worker ", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Systemd_finds_nothing_wrong_with_the_unit_and_does_with_a_misspelt_one()
    {
        RequireProgram("systemd-analyze");
        using var folder = new TempFolder();
        async Task<string> VerifyAsync(string unit)
        {
            var file = folder.Write("sweep-node.service", unit.Replace("=/opt/sweep/sweep", $"={SweepProcess.Executable}"));
            var verdict = await TryTool(folder.Root, "systemd-analyze", "verify", "--recursive-errors=no", file);

            // It also reads the machine's own units, and exits with 0 after some warnings.
            return string.Concat(verdict.Error.Split('\n').Where(line => verdict.Code != 0 || line.Contains("sweep-node")));
        }

        Assert.Empty(await VerifyAsync(Read("sweep-node.service")));
        Assert.Contains("DynamicUsr", await VerifyAsync(Read("sweep-node.service").Replace("DynamicUser", "DynamicUsr")));
    }

    [Fact]
    public async Task Nodes_form_a_cluster_from_the_command_and_variables_of_the_systemd_unit()
    {
        RequireLongTests();
        var unit = Assignments(Read("sweep-node.service")).ToLookup(line => line.Name, line => line.Value);
        var variables = Assignments($"{Read("node.env")}\n{unit["Environment"].Single()}").ToDictionary();
        variables["PGPASSWORD"] = PostgresServer.Password;
        using var processes = new LocalDeployment("db.example.org:5432", "%d");
        var machines = variables["SWEEP_JOIN"].Split(',').Select(seed => seed.Split(':')[0]).ToDictionary(name => name, processes.Address);
        CertificateMaker.Issue(processes.Certificates, machines.Values, days: 90, DateTimeOffset.UtcNow);
        foreach (var file in Directory.GetFiles(processes.Certificates.Root))
        {
            if (!unit["LoadCredential"].Any(credential => credential.Split(':')[0] == Path.GetFileName(file)))
            {
                File.Delete(file);
            }
        }

        foreach (var (name, address) in machines)
        {
            processes.Start(address, unit["ExecStart"].Single().Split(' ')[1..], new(variables) { ["SWEEP_HOST"] = name });
        }

        Assert.All(await processes.ProveAsync("/readyz"), line => Assert.Contains(" coordinator,worker ", line));
    }

    [Fact]
    public async Task The_Dockerfile_publishes_a_working_tool_from_only_the_files_that_it_copies()
    {
        RequireLongTests();
        RequireProgram("tar");
        using var folder = new TempFolder();
        var source = Directory.CreateDirectory(folder.Path("source")).FullName;
        var app = folder.Path("app");
        var lines = Read("Dockerfile").Split('\n');
        var copied = lines.Where(line => Regex.IsMatch(line, "^COPY [^-]")).SelectMany(line => line.Split(' ')[1..^1]);
        var ignored = Read("Dockerfile.dockerignore").Split('\n').Where(line => line.StartsWith("**/", StringComparison.Ordinal));
        await Tool(
            Repository.Root, "tar", ["-cf", folder.Path("context.tar"), .. ignored.Select(line => $"--exclude={line[3..]}"), .. copied]);
        await Tool(source, "tar", "-xf", folder.Path("context.tar"));

        var arguments = lines.Where(line => line.StartsWith("ARG ", StringComparison.Ordinal)).Select(line => line[4..]);
        var publish = lines.Single(line => line.StartsWith("RUN dotnet publish", StringComparison.Ordinal))[4..];

        // Precompiling takes minutes, and .ci/install-tool covers it.
        var command = publish.Replace("/app", app, StringComparison.Ordinal);
        await Tool(source, "env", [.. arguments, "PublishReadyToRun=false", "sh", "-c", command]);

        var entry = Regex.Match(Read("Dockerfile"), @"ENTRYPOINT \[""/app/(.+)""\]").Groups[1].Value;
        var published = new SweepStart { Executable = Path.Combine(app, entry) };
        var run = await SweepProcess.RunAsync(
            published, "run", Specs.Write(folder, r0Step: 0.5m), "--out", folder.Path("out"), "--api-port", "0");
        Assert.Contains("United Kingdom", run.Expect(0).Output);
        Assert.Empty(Directory.GetFiles(app, "Petabridge*"));
    }

    private static string Read(string name) => File.ReadAllText(Repository.Path("deploy", name));

    private static IEnumerable<(string Name, string Value)> Assignments(string text) =>
        Regex.Matches(text, @"(?m)^(\w+)=(.*)$").Select(match => (match.Groups[1].Value, match.Groups[2].Value));

    private sealed record ComposeService(string[] Command, ComposeVolume[] Volumes, Dictionary<string, string> Environment);

    private sealed record ComposeVolume(string Source, string Target);
}
