using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Reports;

/// <summary>A tiny fit for <see cref="ResultFiles.WarmUp"/>. Its numbers mean nothing.</summary>
/// <remarks>It has only the parts that every fit has, since compiling code that is never used would hold up a short run.</remarks>
internal static class WarmUpJob
{
    /// <summary>Goes by way of a saved tally, as a real run does.</summary>
    public static SweepResult Run()
    {
        var sweep = Sweep.Create(Create());
        var tally = sweep.Begin();
        var runner = sweep.CreateRunner(Simd.Widest);
        for (var phase = 0; phase < sweep.Phases.Count; phase++)
        {
            sweep.RunPhase(phase, tally, runner);
        }

        return sweep.Finish(tally.Save());
    }

    private static Job Create()
    {
        double[] counts = [12, 13, 19, 20, 27, 28, 36, 45, 50, 64, 73, 92];
        Observation[] observations = [.. counts.Select((count, index) => new Observation(Day: index + 1, count))];
        return new()
        {
            Model = new()
            {
                Name = "growth",
                Parameters = [new("first") { Min = 0 }, new("rate")],
                States = [new("infected", "first", "rate * infected")],
                Outputs = [new("cases", "infected")],
            },
            Grid = [new("first", [5, 10, 15]) { IsRange = true }, new("rate", [0.1, 0.2, 0.3]) { IsRange = true }],
            Optimiser = new() { Starts = 2 },
            Regions = [new() { Name = "Town", Start = new(2020, 1, 1), Observations = observations }],
        };
    }
}
