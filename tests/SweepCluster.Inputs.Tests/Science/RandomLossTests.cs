using System.Text.Json;
using SweepCluster.Inputs.Specs;
using SweepCluster.Testing;

namespace SweepCluster.Inputs.Tests.Science;

/// <summary>The losses of random models, against an exact answer and against pomp's.</summary>
public sealed class RandomLossTests
{
    [Theory]
    [InlineData("small", false)]
    [InlineData("consett", false)]
    [InlineData("halesworth", true)]
    [InlineData("london", true)]
    public void A_random_model_has_its_known_loss(string problem, bool isSlow)
    {
        if (isSlow)
        {
            Repository.RequireLongTests();
        }

        var job = SpecFile.Load(Repository.SharedPath("random", problem, "spec.toml")).Job;
        var expected = JsonDocument.Parse(File.ReadAllText(Repository.SharedPath("random", problem, "expected.json"))).RootElement;
        var within = expected.GetProperty("within").GetDouble();

        // The paths have no part in the loss.
        var result = Serial.Run(job with { Random = job.Random! with { Runs = 1 } });

        Assert.Equal(expected.GetProperty("total_loss").GetDouble(), result.TotalLoss!.Value, within);
        Assert.InRange(result.TotalLossError!.Value, within / 100, within);
    }
}
