using SweepCluster.Engine.Results;
using SweepCluster.Reports.Files;

namespace SweepCluster.Reports.Tables;

internal static class CsvFiles
{
    /// <summary>The tables that a result has something for.</summary>
    public static IEnumerable<OutputFile> For(SweepResult result)
    {
        if (result.Simulation is { } simulation)
        {
            yield return Csv("trajectories.csv", csv => SimulationTables.Trajectories(csv, result.Job.Model, simulation));
            yield return Csv("summaries.csv", csv => SimulationTables.Summaries(csv, result.Job.Model, simulation));
            yield break;
        }

        var regions = result.Regions;
        yield return Csv("profiles.csv", csv => FitTables.Profiles(csv, regions));
        yield return Csv("best.csv", csv => FitTables.Best(csv, result));
        yield return Csv("fit.csv", csv => ObservationTables.Fit(csv, result));
        yield return Csv("curves.csv", csv => CurveTables.Curves(csv, result));
        yield return Csv("intervals.csv", csv => UncertaintyTables.Intervals(csv, result));
        if (regions.Any(region => region.Estimate is not null))
        {
            yield return Csv("estimates.csv", csv => FitTables.Estimates(csv, result));
            yield return Csv("residuals.csv", csv => ObservationTables.Residuals(csv, result));
            yield return Csv("continuous_profiles.csv", csv => FitTables.ContinuousProfiles(csv, regions));
            yield return Csv("starts.csv", csv => FitTables.Starts(csv, regions));
        }

        if (regions.Any(region => region.Projections.Count > 0))
        {
            yield return Csv("projections.csv", csv => CurveTables.Projections(csv, result));
        }

        if (regions.Any(region => region.Bootstrap is not null))
        {
            yield return Csv("replicates.csv", csv => UncertaintyTables.Replicates(csv, result));
        }

        if (regions.Any(region => region.Posterior is not null))
        {
            yield return Csv("samples.csv", csv => UncertaintyTables.Samples(csv, result));
        }
    }

    private static OutputFile Csv(string name, Action<CsvWriter> write) => new(name, stream =>
    {
        var csv = new CsvWriter(stream);
        write(csv);
        csv.Flush();
    });
}
