using Google.Protobuf;
using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Filtering;

internal sealed class FilterGridTally(Job job, RegionPlan region) : IMethodTally, IHasProfiles
{
    /// <summary>The filters that look for a good point, and those that measure the error there.</summary>
    public FilterRuns Pilot { get; } = new();

    public GridScores Scores { get; } = new(job, region);

    public FilterRuns RunOff { get; } = new();

    public long Points => Scores.Points;

    public Minima? Profiles => Scores.Profiles.Has(0) ? Scores.Profiles : null;

    /// <summary>The winner of the run-off, or else the point with the least loss. Null while no loss is finite.</summary>
    public double[]? Best()
    {
        var entrants = RunOff.Of(Purpose.RunOff).Chunk(FilterGridMethod.RunOffFilters);
        if (entrants.MinBy(runs => Likelihoods.MeanLoss([.. runs.Select(run => run.Loss)])) is { } winner)
        {
            return [.. winner[0].Point];
        }

        return Profiles is null ? null : region.FreePointAt(Profiles.PointOf(0));
    }

    public Action Read(ByteString bytes)
    {
        var message = FilterGridMessage.Parser.Read(bytes.Memory);
        var scores = message.Scores ?? new();
        Messages.Expect(
            Scores.Fits(scores) && FilterRuns.Fit(message.Pilot.Concat(message.RunOff), region),
            $"The results do not fit the grid of {region.Name}.");
        return () =>
        {
            Pilot.Add(message.Pilot);
            Scores.Add(scores);
            RunOff.Add(message.RunOff);
        };
    }

    public IMessage Write() => new FilterGridMessage { Pilot = { Pilot.All }, Scores = Scores.Write(), RunOff = { RunOff.All } };
}
