using System.Text.Json;
using SweepCluster.Engine.Results;
using SweepCluster.Inputs.Specs;
using SweepCluster.Inputs.Tests.Examples;
using SweepCluster.Testing;

namespace SweepCluster.Inputs.Tests.Science;

/// <summary>Fits by age, against the optima that SciPy finds.</summary>
public sealed class AgeTests
{
    [Fact]
    public void Four_groups_with_a_matrix_that_is_not_symmetric_give_the_expected_estimate()
    {
        using var expected = JsonDocument.Parse(File.ReadAllText(Repository.SharedPath("problems", "ages", "expected.json")));
        var job = SpecFile.Load(Repository.SharedPath("problems", "ages", "spec.toml")).Job;

        var estimate = Serial.Run(job with { Optimiser = new() { Starts = 4 } }).Regions[0].Estimate!;

        Assert.Equal(expected.RootElement.GetProperty("total_loss").GetDouble(), estimate.Loss, 1e-3);
        Assert.All(
            expected.RootElement.GetProperty("estimates").GetProperty("*").EnumerateObject(),
            parameter => Assert.Equal(parameter.Value.GetDouble(), ValueOf(estimate, parameter.Name), 1e-5));
    }

    [Fact]
    public void The_example_finds_an_element_and_the_time_of_an_event()
    {
        var estimate = ExampleFolder.Result("seir-ages").Regions[0].Estimate!;

        Assert.Equal(1015.8406, estimate.Loss, 1e-3);
        Assert.Equal(0.0499518, ValueOf(estimate, "beta"), 1e-6);
        Assert.Equal(0.299644, ValueOf(estimate, "reporting"), 1e-5);
        Assert.Equal(0.600124, ValueOf(estimate, "susceptibility[child]"), 1e-4);
        Assert.Equal(43.0003, ValueOf(estimate, "vaccination_day"), 1e-2);
    }

    private static double ValueOf(EstimateResult estimate, string name) => estimate.Parameters.Single(one => one.Parameter == name).Value;
}
