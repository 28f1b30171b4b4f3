using System.Text.Json.Nodes;
using MathNet.Numerics.Statistics;
using SweepCluster.Engine.Results;
using SweepCluster.Inputs.Specs;
using SweepCluster.Testing;

namespace SweepCluster.Inputs.Tests.Science;

/// <summary>Posteriors whose means and standard deviations come from Stan.</summary>
public sealed class PriorProblemTests
{
    [Theory]
    [InlineData("schools")]
    [InlineData("lynx")]
    [InlineData("rt")]
    public void A_problem_with_priors_gives_the_expected_posterior_with_default_settings(string problem)
    {
        var expected = JsonNode.Parse(File.ReadAllText(Repository.SharedPath("priors", problem, "expected.json")))!;

        var result = Serial.Run(SpecFile.Load(Repository.SharedPath("priors", problem, "spec.toml")).Job);

        foreach (var (name, moments) in expected["mean_and_sd"]!.AsObject())
        {
            var region = result.Regions.Single(one => name == "*" || one.Region.Name == name);
            Assert.DoesNotContain(region.Warnings, warning => warning.Kind == WarningKind.Mixing);
            Assert.All(moments!.AsObject(), parameter =>
            {
                var samples = region.Posterior!.Samples.Named(parameter.Key);
                var (mean, sd) = ((double)parameter.Value![0]!, (double)parameter.Value[1]!);
                Assert.Equal(mean, samples.Mean(), 0.15 * sd);
                Assert.Equal(sd, samples.StandardDeviation(), 0.15 * sd);
            });
        }
    }
}
