using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;

namespace SweepCluster.Engine.Methods;

/// <summary>What each draw of a forecast expects of one series. A path is a draw with one count around it at each step.</summary>
/// <param name="Series">Its place among the job's series.</param>
/// <param name="Past">Its latest observations, in order of time.</param>
/// <param name="Future">From horizon 1 on.</param>
internal sealed record ExpectedSeries(int Series, Loss Loss, IReadOnlyList<ExpectedCount> Past, IReadOnlyList<ExpectedCount> Future)
{
    /// <summary>A mean that has died away may be so far below 0 by rounding.</summary>
    private const double Rounding = 1e-6;

    /// <summary>Whether its values are running totals.</summary>
    public required bool IsTotal { get; init; }

    /// <summary>For each future count, the series' own steps since its last observation.</summary>
    public required IReadOnlyList<int> StepsAhead { get; init; }

    public required int PathsOfEachDraw { get; init; }

    /// <summary>Its own random numbers.</summary>
    public required RandomStream Stream { get; init; }

    public int Paths => PathsOfEachDraw * Future[0].Means.Length;

    public int DrawOf(int path) => path / PathsOfEachDraw;

    /// <summary>Counts with the noise that the likelihood declares, by step and then by path.</summary>
    public double[][] DrawByLoss()
    {
        var sampler = new NewCounts(Loss, (long)Stream.Next());
        var draws = IsTotal ? Totals(sampler) : Future.Select((count, step) => Draw(sampler, step, count.Means));
        return [.. draws.Select(counts => Array.ConvertAll(counts, Loss.Reported))];
    }

    /// <summary>A running total goes on from the last one that was reported, and not from the model's, and never falls below it.</summary>
    private IEnumerable<double[]> Totals(NewCounts sampler)
    {
        var reported = Past[^1].Observed.Value;
        var totals = new double[Paths];
        Array.Fill(totals, reported);
        for (var step = 0; step < Future.Count; step++)
        {
            Vectors.AddTo(totals, 1, Rises(sampler, step));
            yield return Array.ConvertAll(totals, total => Math.Max(total, reported));
        }
    }

    /// <summary>Under a likelihood of counts, the rise is a count. Under any other, each step adds the error of a total.</summary>
    private double[] Rises(NewCounts sampler, int step)
    {
        var means = Future[step].Means;
        var expected = Vectors.Minus(means, (step == 0 ? Past[^1] : Future[step - 1]).Means);
        if (Loss is CountLoss)
        {
            return Draw(sampler, step, Array.ConvertAll(expected, rise => Math.Max(rise, 0)));
        }

        var widening = step == 0 ? Math.Sqrt(StepsAhead[0]) : 1;
        return [.. Draw(sampler, step, means).Select((total, path) => expected[DrawOf(path)] + widening * (total - means[DrawOf(path)]))];
    }

    /// <param name="means">One for each draw.</param>
    private double[] Draw(NewCounts sampler, int step, double[] means)
    {
        var floored = Loss is CountLoss ? Array.ConvertAll(means, mean => mean is < 0 and > -Rounding ? 0 : mean) : means;
        return sampler.Draw(Paths, step, path => (floored[DrawOf(path)], Future[step].Noises[DrawOf(path)]));
    }
}
