using Google.Protobuf;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Forecasting;

/// <summary>One tile for each region, which takes its finished fit to quantiles and paths.</summary>
/// <param name="forecasters">They add to the forecast in this order, and the last gives the draws.</param>
/// <param name="fitter">It says why a region has no fit.</param>
internal sealed class ForecastPhase(Plan plan, IForecaster[] forecasters, IFitter fitter) : IPhase
{
    /// <summary>About what all the draws take for each of the model's steps, and the counts of each step of the forecast.</summary>
    private const double CyclesOfRuns = 2e5, CyclesOfCounts = 1e7;

    public string Name => ForecastModule.PhaseName;

    public long Tiles(RegionPlan region) => 1;

    public double Cycles(RegionPlan region) =>
        CyclesOfRuns * region.Steps + CyclesOfCounts * plan.Job.Forecast!.Horizon * region.ObservedSeries.Count();

    public IMessage Brief(RegionPlan region, Piece tiles, IReadOnlyList<RegionTally> tallies)
    {
        var briefs = Array.ConvertAll(forecasters, forecaster => forecaster.BriefOfForecast(region, tallies));
        return briefs.Contains(null)
            ? new ForecastBrief { WhyNoFit = fitter.WhyNoFit(region, tallies) ?? "The fit gave no draws to forecast from." }
            : new ForecastBrief { Methods = { briefs.Select(brief => brief.ToByteString()) } };
    }

    public IWork Open(RegionPlan region, ByteString brief, SimulatorPool pool) => new Work(plan, forecasters, region, pool);

    private sealed class Work(Plan plan, IForecaster[] forecasters, RegionPlan region, SimulatorPool pool) : IWork
    {
        private ForecastBrief known = new();
        private RegionForecastMessage? forecast;

        public void Begin(ByteString brief) => known = ForecastBrief.Parser.Read(brief.Memory);

        public void Run(TileBatch batch) => forecast = known.Methods.Count == 0 ? new() { Skipped = known.WhyNoFit } : Forecast(batch);

        public IMessage Collect() => new ForecastTallyMessage { Forecast = forecast };

        /// <summary>Null if the tile has paused.</summary>
        private RegionForecastMessage? Forecast(TileBatch batch)
        {
            var draft = new ForecastDraft(plan, region, pool, batch);
            foreach (var (forecaster, brief) in forecasters.Zip(known.Methods))
            {
                draft.WantsDraws = forecaster == forecasters[^1];
                forecaster.AddTo(draft, brief);
                if (batch.IsPaused)
                {
                    return null;
                }

                if (draft.Skipped is { } reason)
                {
                    return new() { Skipped = reason };
                }
            }

            return new ForecastPaths(draft).Summarise();
        }
    }
}
