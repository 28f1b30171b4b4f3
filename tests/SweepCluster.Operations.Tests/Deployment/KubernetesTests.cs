using System.Text.RegularExpressions;
using k8s;
using k8s.Models;
using SweepCluster.Cluster.Security;
using YamlDotNet.Core;

namespace SweepCluster.Operations.Tests.Deployment;

public sealed class KubernetesTests
{
    [Fact]
    public async Task The_kustomize_output_loads_under_strict_validation_which_a_misspelt_field_or_a_wrong_type_fails()
    {
        var yaml = await RenderAsync();

        Assert.Equal(
            "ConfigMap Deployment Namespace NetworkPolicy PodDisruptionBudget Service StatefulSet",
            string.Join(' ', Load(yaml).Select(item => item.Kind).Distinct().Order(StringComparer.Ordinal)));
        Assert.ThrowsAny<YamlException>(() => Load(yaml.Replace("readinessProbe:", "readynessProbe:")));
        Assert.ThrowsAny<YamlException>(() => Load(yaml.Replace("replicas: 3", "replicas: three")));
    }

    [Fact]
    public async Task Every_selector_and_named_port_finds_a_pod()
    {
        var items = Load(await RenderAsync());
        List<V1PodTemplateSpec> pods =
            [.. items.OfType<V1StatefulSet>().Select(set => set.Spec.Template), .. items.OfType<V1Deployment>()
                .Select(set => set.Spec.Template)];

        Assert.All(items.OfType<V1Service>(), service =>
            AssertFound(service.Spec.Selector, service.Spec.Ports.Select(port => port.TargetPort.Value)));
        Assert.All(items.OfType<V1PodDisruptionBudget>(), budget => AssertFound(budget.Spec.Selector.MatchLabels, []));
        Assert.All(items.OfType<V1NetworkPolicy>(), policy => AssertFound(
            policy.Spec.PodSelector.MatchLabels, policy.Spec.Ingress.SelectMany(rule => rule.Ports).Select(port => port.Port.Value)));

        void AssertFound(IDictionary<string, string> labels, IEnumerable<string> ports)
        {
            var chosen = pods.FindAll(pod => !labels.Except(pod.Metadata.Labels).Any());
            Assert.NotEmpty(chosen);
            Assert.All(chosen, pod => Assert.Empty(ports.Except(pod.Spec.Containers.Single().Ports.Select(port => port.Name))));
        }
    }

    [Fact]
    public async Task Nodes_form_a_cluster_from_the_arguments_and_variables_of_the_manifests()
    {
        var items = Load(await RenderAsync());
        var set = items.OfType<V1StatefulSet>().Single(each => each.Name() == "coordinator");
        var names = items.OfType<V1Service>().Single(service => service.Name() == set.Spec.ServiceName);
        var database = items.OfType<V1Service>().Single(service => service.Name() == "postgres");
        var (coordinator, worker) = (
            set.Spec.Template.Spec.Containers.Single(), items.OfType<V1Deployment>().Single().Spec.Template.Spec.Containers.Single());
        Assert.True(names.Spec is { ClusterIP: "None", PublishNotReadyAddresses: true } && set.Spec.PodManagementPolicy == "Parallel");

        using var rehearsal = new Rehearsal(
            $"{database.Name()}:{database.Spec.Ports.Single().Port}",
            coordinator.VolumeMounts.Single(mount => mount.Name == "certs").MountPath);
        var pods = Enumerable.Range(0, set.Spec.Replicas!.Value).Select(i => (Name: $"{set.Name()}-{i}", Container: coordinator))
            .Append((Name: "worker-0", Container: worker))
            .Select(pod => (pod.Name, pod.Container, Address: rehearsal.Address($"{pod.Name}.{names.Name()}")))
            .ToList();
        CertificateMaker.Issue(rehearsal.Certificates, pods.Select(pod => pod.Address), days: 90, DateTimeOffset.UtcNow);
        pods.ForEach(pod => rehearsal.Start(pod.Address, pod.Container.Args, Variables(items, pod.Container, pod.Name, pod.Address)));

        var members = await rehearsal.ProveAsync(coordinator.ReadinessProbe.HttpGet.Path);

        Assert.Equal(3, members.Count(line => line.Contains(" coordinator ", StringComparison.Ordinal)));
        Assert.Single(members, line => Regex.IsMatch(line, $" worker +up +{worker.Resources.Limits["cpu"]} "));
    }

    private static async Task<string> RenderAsync()
    {
        RequireProgram("kubectl");
        return await Tool(Repository.Root, "kubectl", "kustomize", "k8s");
    }

    private static List<IKubernetesObject> Load(string yaml) =>
        [.. KubernetesYaml.LoadAllFromString(yaml, strict: true).Cast<IKubernetesObject>()];

    /// <summary>A container's environment, worked out as the kubelet does.</summary>
    private static Dictionary<string, string> Variables(List<IKubernetesObject> items, V1Container container, string pod, string address)
    {
        var variables = container.EnvFrom
            .SelectMany(source => items.OfType<V1ConfigMap>().Single(map => map.Name() == source.ConfigMapRef.Name).Data)
            .ToDictionary();
        foreach (var variable in container.Env)
        {
            variables[variable.Name] = variable.ValueFrom switch
            {
                null => Regex.Replace(variable.Value, @"\$\((\w+)\)", match => variables[match.Groups[1].Value]),
                { FieldRef.FieldPath: "metadata.name" } => pod,
                { FieldRef.FieldPath: "status.podIP" } => address,
                { ResourceFieldRef.Resource: "limits.cpu" } => $"{Math.Ceiling(container.Resources.Limits["cpu"].ToDecimal())}",
                { SecretKeyRef: { Name: "sweep-database", Key: "password" } } => PostgresServer.Password,
                _ => throw new NotSupportedException($"The test does not know where {variable.Name} comes from."),
            };
        }

        return variables;
    }
}
