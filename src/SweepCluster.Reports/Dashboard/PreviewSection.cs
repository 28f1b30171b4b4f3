using SweepCluster.Reports.Page;

namespace SweepCluster.Reports.Dashboard;

/// <summary>One region of a sweep that has not finished: its data's warnings, its figures so far, and its best values.</summary>
internal static class PreviewSection
{
    public static RegionPage Of(Job job, RegionResult region) => RegionPage.Of(
        new(region.Region.Name, "region", [.. new PreviewFigures(job, region).All()]),
        set => Html.Section(
            set,
            index: 0,
            Html.List("warnings", region.Region.WarningsToShow(job).Select(Markup.Text)),
            Html.Figures(set.Figures),
            Values(job, region)));

    /// <summary>The grid's best point and the optimiser's stand side by side, since the list shows one and the figures the other.</summary>
    private static Markup Values(Job job, RegionResult region)
    {
        List<(string Heading, Func<string, Markup> Cell)> columns = [];
        if (region.HasGrid())
        {
            columns.Add(("Best grid point so far", OnGrid));
        }

        if (region.Estimate is { } estimate)
        {
            columns.Add(("Optimiser's best so far", name => Markup.Text(Words.Number(estimate.Parameters.ValueOf(name)))));
        }

        if (job.IsBayesian)
        {
            columns.Add(("Where a chain stands", name => Markup.Text(Words.Number(region.BestValue(name)))));
        }

        var free = region.FittedNames(job).Concat(job.Priors.Select(prior => prior.Parameter)).ToHashSet();
        var values = region.Estimated().Parameters.ToLookup(value => free.Contains(value.Parameter));
        Markup TableOf(IEnumerable<string> names) =>
            Html.Table("numbers parameters", ["Parameter", .. columns.Select(column => column.Heading)], names.Select(Row));
        var table = Html.WithKnotsFolded(new(job), values[true].Select(value => value.Parameter), name => name, TableOf);
        var kind = region.Estimate is null ? "Fixed, or derived" : "Fixed, or derived from the optimiser's values";
        var others = Html.Note(Markup.Of($"{kind}: {Html.Values(values[false])}."));
        return Markup.Join([table, values[false].Any() ? others : Markup.Empty]);

        Markup[] Row(string name) => [Html.Parameter(job.Model, name), .. columns.Select(column => column.Cell(name))];

        Markup OnGrid(string name) => region.Profiles.Any(axis => axis.Parameter == name)
            ? Markup.Text(Words.Number(region.BestValue(name)))
            : FitSummary.FixedValue(region.BestValue(name));
    }
}
