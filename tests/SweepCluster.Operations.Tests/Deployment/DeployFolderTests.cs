using System.Text.RegularExpressions;
using SweepCluster.Cluster.Security;
using YamlDotNet.Serialization;
using YamlDotNet.Serialization.NamingConventions;

namespace SweepCluster.Operations.Tests.Deployment;

public sealed class DeployFolderTests
{
    [Fact]
    public async Task Nodes_form_a_cluster_from_the_commands_and_variables_of_the_Compose_file()
    {
        var yaml = Regex.Replace(Read("compose.yaml"), @"\$\{POSTGRES_PASSWORD:\?[^}]*\}", PostgresServer.Password);
        var merged = new SerializerBuilder().DisableAliases().Build().Serialize(Merge(new Deserializer().Deserialize<object>(yaml)));
        var services = new DeserializerBuilder().WithNamingConvention(UnderscoredNamingConvention.Instance)
            .IgnoreUnmatchedProperties().Build()
            .Deserialize<ComposeFile>(merged).Services;
        using var rehearsal = new Rehearsal("postgres:5432", services["worker"].Volumes.Single().Split(':')[1]);
        var coordinators = services.Keys.Where(name => name.StartsWith("coordinator", StringComparison.Ordinal))
            .ToDictionary(name => name, rehearsal.Address);

        (await Sweep(rehearsal.Swap(services["certs"].Command))).Expect(0);
        foreach (var (name, address) in coordinators)
        {
            rehearsal.Start(address, services[name].Command, services[name].Environment);
        }

        // The worker finds its own address, which on loopback is this one.
        rehearsal.Start("127.0.0.1", services["worker"].Command, services["worker"].Environment);

        var members = await rehearsal.ProveAsync("/readyz");
        Assert.Equal(3, members.Count(line => line.Contains(" coordinator ", StringComparison.Ordinal)));
        Assert.Single(members, line => line.Contains(" worker ", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Nodes_form_a_cluster_from_the_command_and_variables_of_the_systemd_unit()
    {
        var unit = Assignments(Read("sweep-node.service")).ToLookup(line => line.Name, line => line.Value);
        var variables = Assignments($"{Read("node.env")}\n{unit["Environment"].Single()}").ToDictionary();
        variables["PGPASSWORD"] = PostgresServer.Password;
        using var rehearsal = new Rehearsal("db.example.org:5432", "%d");
        var machines = variables["SWEEP_JOIN"].Split(',').Select(seed => seed.Split(':')[0]).ToDictionary(name => name, rehearsal.Address);
        CertificateMaker.Issue(rehearsal.Certificates, machines.Values, days: 90, DateTimeOffset.UtcNow);
        foreach (var file in Directory.GetFiles(rehearsal.Certificates.Root))
        {
            if (!unit["LoadCredential"].Any(credential => credential.Split(':')[0] == Path.GetFileName(file)))
            {
                File.Delete(file);
            }
        }

        foreach (var (name, address) in machines)
        {
            rehearsal.Start(address, unit["ExecStart"].Single().Split(' ')[1..], new(variables) { ["SWEEP_HOST"] = name });
        }

        Assert.All(await rehearsal.ProveAsync("/readyz"), line => Assert.Contains(" coordinator,worker ", line));
    }

    [Fact]
    public async Task The_Dockerfile_publishes_a_working_tool_from_only_the_files_that_it_copies()
    {
        RequireProgram("tar");
        using var folder = new TempFolder();
        var (source, app) = (Directory.CreateDirectory(folder.Path("source")).FullName, folder.Path("app"));
        var lines = Read("Dockerfile").Split('\n');
        var copied = lines.Where(line => Regex.IsMatch(line, "^COPY [^-]")).SelectMany(line => line.Split(' ')[1..^1]);
        var ignored = Read("Dockerfile.dockerignore").Split('\n').Where(line => line.StartsWith("**/", StringComparison.Ordinal));
        await Tool(
            Repository.Root, "tar", ["-cf", folder.Path("context.tar"), .. ignored.Select(line => $"--exclude={line[3..]}"), .. copied]);
        await Tool(source, "tar", "-xf", folder.Path("context.tar"));

        var arguments = lines.Where(line => line.StartsWith("ARG ", StringComparison.Ordinal)).Select(line => line[4..]);
        var publish = lines.Single(line => line.StartsWith("RUN dotnet publish", StringComparison.Ordinal))[4..];

        // Analysing and precompiling take minutes. The build covers the first, and .ci/install-tool the second.
        string[] quickly = ["RunAnalyzers=false", "PublishReadyToRun=false"];
        await Tool(source, "env", [.. arguments, .. quickly, "sh", "-c", publish.Replace("/app", app, StringComparison.Ordinal)]);

        var entry = Regex.Match(Read("Dockerfile"), @"ENTRYPOINT \[""/app/(.+)""\]").Groups[1].Value;
        var published = new SweepStart { Executable = Path.Combine(app, entry) };
        var run = await SweepProcess.RunAsync(
            published, "run", Specs.Write(folder, r0Step: 0.5m), "--out", folder.Path("out"), "--api-port", "0");
        Assert.Contains("United Kingdom", run.Expect(0).Output);
        Assert.Empty(Directory.GetFiles(app, "Petabridge*"));
    }

    private static string Read(string name) => File.ReadAllText(Repository.Path("deploy", name));

    /// <summary>Applies YAML's merge key. The library's own way loses the anchor of a mapping that has one.</summary>
    private static object Merge(object node) => node is Dictionary<object, object> map
        ? map.Where(pair => pair.Key is not "<<").Select(pair => KeyValuePair.Create(pair.Key, Merge(pair.Value)))
            .Concat(map.TryGetValue("<<", out var inherited) ? (Dictionary<object, object>)Merge(inherited) : [])
            .DistinctBy(pair => pair.Key)
            .ToDictionary()
        : node;

    private static IEnumerable<(string Name, string Value)> Assignments(string text) =>
        Regex.Matches(text, @"(?m)^(\w+)=(.*)$").Select(match => (match.Groups[1].Value, match.Groups[2].Value));

    private sealed class ComposeFile
    {
        public Dictionary<string, ComposeService> Services { get; set; } = [];
    }

    private sealed class ComposeService
    {
        public string[] Command { get; set; } = [];

        public string[] Volumes { get; set; } = [];

        public Dictionary<string, string> Environment { get; set; } = [];
    }
}
