using System.Text.Json.Nodes;
using SweepCluster.Engine.Results;
using SweepCluster.Inputs.Specs;
using SweepCluster.Testing;

namespace SweepCluster.Inputs.Tests.Science;

/// <summary>Fitting problems whose answers come from an independent implementation.</summary>
public sealed class ProblemTests
{
    [Theory]
    [InlineData("flu", 0.01)]
    [InlineData("ebola", 0.02)]
    [InlineData("eyam", 0.02)]
    [InlineData("towns", 0.02)]
    public void A_problem_gives_the_expected_loss_estimates_and_intervals_with_default_settings(string problem, double lossTolerance)
    {
        var expected = JsonNode.Parse(File.ReadAllText(Repository.SharedPath("problems", problem, "expected.json")))!;

        var result = Serial.Run(SpecFile.Load(Repository.SharedPath("problems", problem, "spec.toml")).Job);

        Assert.Equal((double)expected["total_loss"]!, result.TotalLoss!.Value, lossTolerance);
        foreach (var (name, values) in expected["estimates"]!.AsObject())
        {
            var estimate = result.Regions.Single(region => name == "*" || region.Region.Name == name).Estimate!;
            Assert.All(
                values!.AsObject(), value => Near(value.Value, estimate.Parameters.Single(one => one.Parameter == value.Key).Value, 0.01));
        }

        foreach (var (parameter, ends) in expected["profile_likelihood"]?.AsObject() ?? [])
        {
            var interval = result.Regions[0].Estimate!.Intervals.Single(one => one.Method == IntervalMethod.ProfileLikelihood).Intervals
                .Single(one => one.Parameter == parameter);
            Near(ends![0], interval.Low, 0.002);
            Near(ends[1], interval.High, 0.002);
        }
    }

    private static void Near(JsonNode? expected, double actual, double share) =>
        Assert.Equal((double)expected!, actual, share * (double)expected!);
}
