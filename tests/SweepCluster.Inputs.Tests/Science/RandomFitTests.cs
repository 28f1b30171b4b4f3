using System.Text.Json;
using SweepCluster.Engine.Results;
using SweepCluster.Inputs.Specs;
using SweepCluster.Testing;

namespace SweepCluster.Inputs.Tests.Science;

/// <summary>Consett's measles, against what King and Ionides find with pomp.</summary>
public sealed class RandomFitTests
{
    [Fact]
    public void With_the_defaults_Consett_gets_the_published_loss_and_interval()
    {
        var job = SpecFile.Load(Repository.SharedPath("random", "consett-fit", "spec.toml")).Job;
        var expected = JsonDocument.Parse(File.ReadAllText(Repository.SharedPath("random", "consett-fit", "expected.json"))).RootElement;
        var ends = expected.GetProperty("interval").GetProperty("rho").Deserialize<double[][]>()!;

        // The paths have no part in the loss or the intervals.
        var result = Serial.Run(job with { Random = job.Random! with { Runs = 1 } });

        var fit = result.Regions[0];
        var rho = fit.Findings.Single(finding => finding.Allowed.Parameter == "rho");
        Assert.Equal(expected.GetProperty("total_loss").GetDouble(), result.TotalLoss!.Value, expected.GetProperty("within").GetDouble());
        Assert.InRange(rho.Allowed.Low, ends[0][0], ends[0][1]);
        Assert.InRange(rho.Allowed.High, ends[1][0], ends[1][1]);
        Assert.Equal((new IntervalEnd(EndCause.Bound, "eta"), IntervalEnd.Data), (rho.LowEnd, rho.HighEnd));
        Assert.DoesNotContain(fit.Warnings, warning => warning.Kind == WarningKind.Optimiser);
    }
}
