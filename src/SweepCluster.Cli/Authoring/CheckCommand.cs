using System.CommandLine;
using SweepCluster.Cli.Terminal;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Inputs.Specs;
using SweepCluster.Reports.Content;

namespace SweepCluster.Cli.Authoring;

internal static class CheckCommand
{
    /// <summary>How many regions, scenarios or warnings are shown without <c>--all</c>.</summary>
    private const int MostShown = 20;

    public static Command Create()
    {
        var spec = new Argument<string>("SPEC") { Description = "The spec file, such as paper.toml." };
        var all = new Option<bool>("--all") { Description = $"Show every region and warning, not only the first {MostShown}." };
        var command = new Command("check", "Validate a spec, and show what was read and what a run would do.") { spec, all };
        command.SetAction(parsed => Show(SpecFile.Load(parsed.GetRequiredValue(spec)), parsed.GetValue(all) ? int.MaxValue : MostShown));
        return command;
    }

    private static void Show(SpecFile spec, int most)
    {
        var job = spec.Job;
        Output.Line($"Model: {job.Model.Name}{(job.Model.About is "" ? "" : $" ({job.Model.About})")}");
        foreach (var line in spec.Notes.Concat(spec.Plan))
        {
            Output.Line(line);
        }

        Output.Line();
        JobTables.Parameters(job).Print();
        Output.Line();
        JobTables.Grids(spec.Sweep, most).Print();
        if (spec.Sweep.Grids.Count > most)
        {
            Output.Line($"... and {spec.Sweep.Grids.Count - most:N0} more, which --all shows.");
        }

        var warnings = job.Regions.SelectMany(region => region.WarningsToShow(job).Select(warning => $"{region.Name}: {warning}"));
        Output.Warnings([.. spec.Warnings, .. SkippedRegions(job), .. warnings], most, ", which --all shows.");
        Output.Line();
        Output.Line($"The spec is valid. {Size(spec.Sweep)}");
    }

    private static string Size(Sweep sweep)
    {
        var job = sweep.Job;
        var combinations = Numbers.Counted(sweep.Grids.Sum(grid => grid.Combinations), "combination");
        if (job.Simulation?.Table is { } table)
        {
            return $"Its table of {Numbers.Counted(table.Rows, "row")} makes {combinations} with its scenarios and grid.";
        }

        if (job.Sensitivity is { } design)
        {
            var runs = sweep.Grids.Sum(grid => grid.Combinations) * design.RunsOfAnalysis(job.IsRandom);
            return $"Its design takes {Numbers.Counted(runs, "run")} in all.";
        }

        return job.Estimate.Count > 0 && sweep.Grids.All(grid => grid.Axes.Count == 0)
            ? $"It has no grid, and {Numbers.Estimated(job)} to estimate."
            : $"Its grid has {combinations}, of which any that break a bound are left out.";
    }

    /// <summary>A region that a back-test skips at several origins is named once, with its last reason.</summary>
    private static IEnumerable<string> SkippedRegions(Job job)
    {
        if (job.Backtest is not { } backtest)
        {
            return job.Skipped.Select(region => $"{region.Name} is skipped. {region.Reason}");
        }

        return backtest.Earlier.Append(job)
            .SelectMany(each => each.Skipped, (each, region) => (region.Name, region.Reason, each.Forecast!.Origin))
            .GroupBy(skip => skip.Name, (_, skips) => skips.ToList())
            .Select(skips => skips is [var only]
                ? $"{only.Name} is skipped at the origin {only.Origin}. {only.Reason}"
                : $"{skips[0].Name} is skipped at {skips.Count:N0} origins from {skips[0].Origin} to {skips[^1].Origin}. "
                    + $"At the last: {skips[^1].Reason}");
    }
}
