using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using SweepCluster.Cluster.Security;

namespace SweepCluster.Operations.Tests.Deployment;

public sealed class KubernetesTests
{
    private const int NameLagSeconds = 30;

    [Fact]
    public async Task A_real_API_server_takes_the_manifests_and_the_pods_that_it_makes_form_a_cluster()
    {
        List<JsonNode> pods;
        List<JsonNode> maps;
        using (var plane = new ControlPlane())
        {
            await plane.StartAsync();
            await plane.KubectlAsync("apply", "--kustomize=k8s", "--validate=strict", "--warnings-as-errors");

            // The controllers' pods exist only if Pod Security has admitted them.
            await plane.UntilAsync("six pods", async () => (await plane.GetAsync("pods")).Count == 6);
            await AssertFaultsAreRefusedAsync(plane);
            pods = await plane.GetAsync("pods");
            maps = await plane.GetAsync("configmaps");
            await AssertServicesFindTheirPodsAsync(plane, pods);
            await AssertSelectorsFindPodsAsync(plane);

            var coordinators = (await plane.GetAsync("statefulsets")).Single(set => Name(set) == "coordinator")["spec"]!;
            Assert.True((int?)coordinators["minReadySeconds"] > NameLagSeconds, "A rolling update must wait for names to catch up.");
        }

        await RunAsProcessesAsync(pods.FindAll(pod => Name(pod) != "postgres-0"), maps);
    }

    private static string Name(JsonNode item) => (string)item["metadata"]!["name"]!;

    private static IEnumerable<JsonNode> Items(JsonNode? list) => list?.AsArray().OfType<JsonNode>() ?? [];

    private static JsonNode Container(JsonNode pod) => Items(pod["spec"]!["containers"]).Single();

    private static async Task AssertFaultsAreRefusedAsync(ControlPlane plane)
    {
        using var folder = new TempFolder();
        var yaml = await plane.KubectlAsync("kustomize", "k8s");
        async Task<string> ApplyAsync(string right, string wrong)
        {
            var file = folder.Write("wrong.yaml", yaml.Replace(right, wrong, StringComparison.Ordinal));
            var apply = await plane.TryKubectlAsync("apply", "-f", file, "--dry-run=server", "--validate=strict", "--warnings-as-errors");
            return apply.Expect(1).Error;
        }

        Assert.Contains("unknown field", await ApplyAsync("readinessProbe:", "readynessProbe:"));
        Assert.Contains("PodSecurity \"restricted", await ApplyAsync("allowPrivilegeEscalation: false", "allowPrivilegeEscalation: true"));
    }

    /// <summary>Gives each pod a node and an address, and reads what the controllers then put behind each service.</summary>
    private static async Task AssertServicesFindTheirPodsAsync(ControlPlane plane, List<JsonNode> pods)
    {
        using var folder = new TempFolder();
        var bindings = pods.Select(pod => $"apiVersion: v1\nkind: Binding\nmetadata: {{ name: {Name(pod)} }}\ntarget: {{ name: only }}");
        var objects = bindings.Prepend("apiVersion: v1\nkind: Node\nmetadata: { name: only }");
        await plane.KubectlAsync("create", "-f", folder.Write("node.yaml", string.Join("\n---\n", objects)));
        foreach (var (index, pod) in pods.Index())
        {
            var address = $"192.0.2.{index + 1}";
            var status = $$$"""{"status":{"podIP":"{{{address}}}","podIPs":[{"ip":"{{{address}}}"}]}}""";
            await plane.KubectlAsync("patch", "pod", Name(pod), "--subresource=status", "--type=merge", $"--patch={status}");
        }

        var slices = new List<JsonNode>();
        await plane.UntilAsync("seven endpoints", async () =>
        {
            slices = await plane.GetAsync("endpointslices");
            return slices.Sum(slice => Items(slice["endpoints"]).Count()) == 7;
        });

        // No pod is ready, and the names of the coordinators must be published all the same.
        var found =
            from slice in slices
            from endpoint in Items(slice["endpoints"])
            let service = slice["metadata"]!["labels"]!["kubernetes.io/service-name"]
            select $"{endpoint["targetRef"]!["name"]} {service}:{slice["ports"]![0]!["port"]} {endpoint["conditions"]!["ready"]}";
        Assert.Equal(
            [
                "coordinator-0 api:7480 false", "coordinator-0 coordinators:7470 true",
                "coordinator-1 api:7480 false", "coordinator-1 coordinators:7470 true",
                "coordinator-2 api:7480 false", "coordinator-2 coordinators:7470 true",
                "postgres-0 postgres:5432 false",
            ],
            found.Order(StringComparer.Ordinal));
    }

    private static async Task AssertSelectorsFindPodsAsync(ControlPlane plane)
    {
        await plane.UntilAsync(
            "a budget of three pods", async () => (int?)(await plane.GetAsync("pdb")).Single()["status"]!["expectedPods"] == 3);

        // No controller reads a network policy, so its selector and named ports are looked up here.
        foreach (var policy in await plane.GetAsync("networkpolicies"))
        {
            var labels = policy["spec"]!["podSelector"]!["matchLabels"]!.AsObject().Select(label => $"{label.Key}={label.Value}");
            var ports = Items(policy["spec"]!["ingress"]).SelectMany(rule => Items(rule["ports"])).Select(port => $"{port["port"]}");
            var chosen = await plane.GetAsync("pods", $"--selector={string.Join(',', labels)}");
            Assert.NotEmpty(chosen);
            Assert.All(chosen, pod => Assert.Empty(ports.Except(Items(Container(pod)["ports"]).Select(port => $"{port["name"]}"))));
        }
    }

    private static async Task RunAsProcessesAsync(List<JsonNode> pods, List<JsonNode> maps)
    {
        var first = Container(pods[0]);
        var certificates = Items(first["volumeMounts"]).Single(mount => $"{mount["name"]}" == "certs");
        using var processes = new LocalDeployment("postgres:5432", $"{certificates["mountPath"]}");

        // One of the two workers is enough.
        var running = pods.SkipLast(1).ToDictionary(pod => processes.Address($"{Name(pod)}.{pod["spec"]!["subdomain"]}"));
        CertificateMaker.Issue(processes.Certificates, running.Keys, days: 90, DateTimeOffset.UtcNow);
        foreach (var (address, pod) in running)
        {
            processes.Start(address, Items(Container(pod)["args"]).Select(word => $"{word}"), Variables(pod, address, maps));
        }

        var members = await processes.ProveAsync($"{first["readinessProbe"]!["httpGet"]!["path"]}");

        Assert.Equal(3, members.Count(line => line.Contains(" coordinator ", StringComparison.Ordinal)));
        Assert.Single(members, line => Regex.IsMatch(line, $" worker +up +{Container(pods[^1])["resources"]!["limits"]!["cpu"]} "));
    }

    /// <summary>A container's environment, worked out as the kubelet does.</summary>
    private static Dictionary<string, string> Variables(JsonNode pod, string address, List<JsonNode> maps)
    {
        var container = Container(pod);
        var variables = Items(container["envFrom"])
            .SelectMany(source => maps.Single(map => Name(map) == $"{source["configMapRef"]!["name"]}")["data"]!.AsObject())
            .ToDictionary(variable => variable.Key, variable => $"{variable.Value}");
        foreach (var variable in Items(container["env"]))
        {
            var from = variable["valueFrom"];
            var source = $"{from?["fieldRef"]?["fieldPath"]}{from?["resourceFieldRef"]?["resource"]}{from?["secretKeyRef"]?["name"]}";
            variables[$"{variable["name"]}"] = source switch
            {
                "" => Regex.Replace($"{variable["value"]}", @"\$\((\w+)\)", match => variables[match.Groups[1].Value]),
                "metadata.name" => Name(pod),
                "status.podIP" => address,
                "limits.cpu" => $"{container["resources"]!["limits"]!["cpu"]}",
                "sweep-database" => PostgresServer.Password,
                _ => throw new NotSupportedException($"The test does not know where {variable["name"]} comes from."),
            };
        }

        return variables;
    }
}
