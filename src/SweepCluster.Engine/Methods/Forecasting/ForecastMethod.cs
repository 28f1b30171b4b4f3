using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods.Forecasting;

/// <summary>Forecasts each region from the fit that the other methods have made.</summary>
/// <param name="earlier">At least one can forecast.</param>
internal sealed class ForecastMethod(Plan plan, IReadOnlyList<IMethod> earlier) : IMethod
{
    public IEnumerable<IPhase> Phases => [new ForecastPhase(plan, Forecasters(), earlier.OfType<IFitter>().Last())];

    public long MostWorkingBytes =>
        ForecastPaths.MostBytes(plan.Job.Forecast!.Horizon * plan.Regions.Max(one => one.ObservedSeries.Count()));

    public IMethodTally Begin(RegionPlan region) => new ForecastTally(plan.Job, region.Name);

    public long MostSavedBytes(RegionPlan region)
    {
        const int OfWords = 1_024;
        var options = plan.Job.Forecast!;
        var numbers = (long)options.Horizon * (3 + options.Quantiles.Count + options.Paths);
        return OfWords + region.ObservedSeries.Sum(series => 3 * plan.Series[series].Name.Length + sizeof(double) * numbers);
    }

    public SweepResult Conclude(SweepResult result, IReadOnlyList<RegionTally> tallies) => result with
    {
        Forecast = ForecastCodec.Read(plan.Job, tallies.Select(tally => tally.Part<ForecastTally>().Forecast)),
    };

    /// <summary>The last gives the draws. The RMS loss declares no noise, so the first then learns that from its residuals.</summary>
    private IForecaster[] Forecasters()
    {
        var all = earlier.OfType<IForecaster>().ToList();
        return plan.Series[0].Loss.IsLikelihood || all.Count == 1 ? [all[^1]] : [all[0], all[^1]];
    }
}
