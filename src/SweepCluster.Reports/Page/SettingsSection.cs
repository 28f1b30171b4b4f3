using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;
using SweepCluster.Reports.Content;
using SweepCluster.Reports.Figures;
using SweepCluster.Reports.Text;

namespace SweepCluster.Reports.Page;

/// <summary>The data, the grid and the methods, with what each method assumes.</summary>
internal static class SettingsSection
{
    private const int MostListed = 8;

    public static Markup For(SweepResult result)
    {
        var job = result.Job;
        var own = (job.Simulation?.Scenarios.Select(scenario => (scenario.Name, scenario.Settings))
            ?? job.Regions.Select(region => (region.Name, region.Settings)))
            .Take(job.Simulation is null ? job.Report.Figures : int.MaxValue)
            .Where(part => part.Settings.Count > 0)
            .Select(part =>
                new[]
                {
                    Markup.Text(part.Name),
                    Markup.Join(part.Settings.Select(setting => Markup.Of($"{Markup.Code(setting.Parameter)}: {Values(setting)}")), "; "),
                });
        Markup[] parts =
        [
            Html.Titled("Data", Html.List("plain", job.Sources.Select(Markup.Text))),
            Html.Titled("Grid", Html.Table(
                "words",
                ["Parameter", "Values"],
                job.Grid.Select(setting => new[] { Markup.Code(setting.Parameter), Markup.Text(Values(setting)) }))),
            Html.Titled(job.Simulation is null ? "Regions" : "Scenarios", Html.Table("words", ["Name", "Its own settings"], own)),
            Html.Titled("Projections", Html.Table("words", ["Scenario", "Changes"], job.Projections.Select(projection => new[]
            {
                Markup.Text(projection.Name),
                Markup.Join(projection.Changes.Select(change => Markup.Code($"{change.Parameter} = {change.Formula}")), "; "),
            }))),
            Html.Titled(
                "Priors",
                Html.Table("words", ["Parameter", "Limits", "Density, up to a factor"], (job.Posterior?.Priors ?? []).Select(prior => new[]
                {
                    Markup.Code(prior.Parameter),
                    Markup.Text($"{Words.Number(prior.From)} to {Words.Number(prior.To)}"),
                    Markup.Code(prior.Density),
                }))),
            Html.Titled("Methods", Html.Facts(Methods(result))),
        ];
        return Markup.Of($"<section id=\"settings\" class=\"part\">\n<h2>Inputs and settings</h2>\n{Markup.Join(parts, "\n")}\n</section>");
    }

    private static string Values(Setting setting) => setting.Values.Count <= MostListed
        ? string.Join(", ", setting.Values.Select(Words.Number))
        : $"{Words.Counted(setting.Values.Count, "value")} from {Words.Number(setting.Values.Min())} to "
            + $"{Words.Number(setting.Values.Max())}";

    private static IEnumerable<(string, string)> Methods(SweepResult result)
    {
        var job = result.Job;
        if (job.Simulation is { } simulation)
        {
            yield return ("Simulation", $"From time 0 to {Words.Number(simulation.Until)} {job.Model.TimeUnitName()}.");
            yield break;
        }

        var counts = job.Fit.Loss switch
        {
            LossKind.Poisson => "Poisson counts",
            LossKind.NegativeBinomial => "negative binomial counts",
            _ => "the counts",
        };
        var shift = job.Fit.ShiftDays == 0
            ? ""
            : $" Each model day meets the count reported {Words.Counted(Math.Abs(job.Fit.ShiftDays), "day")} "
                + $"{(job.Fit.ShiftDays > 0 ? "later" : "earlier")}.";
        yield return (
            "Loss",
            $"The {job.LossName()} of "
            + $"{counts}{(result.Regions is [var first, ..] ? $", against the model's {first.Output}" : "")}.{shift}");
        yield return (
            $"Within {Words.Percent(job.Fit.Tolerance)}",
            "The points whose loss is at most so much above the least. It is no confidence region.");
        foreach (var confidence in result.Regions.SelectMany(region => region.Confidence).DistinctBy(confidence => confidence.Method))
        {
            yield return ($"{IntervalSet.Of(confidence).Title}, {Words.Percent(confidence.Level)}", confidence.Assumptions);
        }

        if (job.Bootstrap is { } bootstrap)
        {
            yield return (
                $"Bootstrap, {Words.Percent(bootstrap.Level)}",
                $"{Words.Counted(bootstrap.Replicates, "replicate")}, each the best curve plus its residuals with a random sign for every "
                + $"{Words.Counted(bootstrap.BlockDays, "day")}, refitted over the whole grid. When a few blocks hold most of the "
                + $"cases, these intervals are too narrow. {Seed(bootstrap.Seed)}");
        }

        if (job.Bootstrap is { Permutations: > 0 and var draws })
        {
            yield return (
                "Permutation test",
                $"{Words.Counted(draws, "random split")} of two points' pooled squared residuals. It treats the days as interchangeable.");
        }

        if (job.Posterior is { } posterior)
        {
            yield return (
                $"Posterior, {Words.Percent(posterior.Level)}",
                $"Adaptive Metropolis-Hastings in {Words.Counted(posterior.Chains, "chain")}. "
                + $"Each discards {Words.Counted(posterior.BurnIn, "step")}, "
                + $"then keeps one in {Words.Number(posterior.Thin)}. {Seed(posterior.Seed)}");
        }
    }

    private static string Seed(long seed) => FormattableString.Invariant($"Seed {seed}.");
}
