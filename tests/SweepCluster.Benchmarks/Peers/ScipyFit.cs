using System.Text.Json;
using SweepCluster.Benchmarks.Harness;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Benchmarks.Peers;

/// <summary>Some regions' parameters as one vector, for SciPy's L-BFGS-B over a compiled C model.</summary>
/// <param name="Folder">Holds the <c>spec.toml</c> and <c>model.toml</c> of the job.</param>
/// <param name="Places">By region, where each of its free parameters lies in the vector.</param>
internal sealed record ScipyFit(string Folder, Job Job, IReadOnlyList<RegionPlan> Regions, FreeParameter[] Vector, int[][] Places)
{
    /// <summary>Uniformly drawn positions, from 0 to 1 over each range.</summary>
    public double[][] DrawStarts(int count, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(_ => Array.ConvertAll(Vector, _ => random.NextDouble()))];
    }

    /// <summary>Runs the starts in turn, until one reaches the target or the processor time is used up.</summary>
    public async Task<StartsRun> RunAsync(double[][] starts, double seconds, double? target = null)
    {
        var regions = Regions.Zip(Places, (region, places) => new
        {
            region.Name,
            Places = region.Free.Parameters.Select(parameter => parameter.Name).Zip(places).ToDictionary(),
            Points = Job.Regions[region.Index].Measurements
                .SelectMany((all, series) => all.Select(one => new[] { one.Time, series, one.Value })),
        });
        var ranges = Vector.Select(parameter => new { parameter.From, parameter.To, parameter.IsLog });
        var input = JsonSerializer.Serialize(new { regions, ranges, starts, seconds, target }, JsonSerializerOptions.Web);
        var run = await (Bench.Python("fit_scipy", Folder) with { Input = input }).MeasureAsync();

        // The Fortran code of L-BFGS-B prints its own warnings among the output.
        return JsonSerializer.Deserialize<StartsRun>(
            run.Output.Split('\n').Single(line => line.StartsWith('{')), JsonSerializerOptions.Web)!;
    }
}

/// <summary>The processor time that some starts took, and the loss at which each ended.</summary>
internal sealed record StartsRun(double Seconds, double[] Losses)
{
    public double Best => Losses.Where(double.IsFinite).Min();
}
