using Spectre.Console;
using Spectre.Console.Rendering;
using SweepCluster.Cli.Terminal;
using SweepCluster.Engine.Results;
using SweepCluster.Reports.Content;

namespace SweepCluster.Cli.Summaries;

/// <summary>The estimates for a terminal: a column for each parameter where they fit across, and otherwise a row.</summary>
internal sealed class FitTable(Report report)
{
    private const int MostRegions = 12;
    private const int LongestName = 24;

    /// <summary>No further region is added once so many parameters have a row.</summary>
    private const int MostRows = 48;

    private readonly List<RegionFit> fits = FirstFits(report);
    private readonly List<ParameterText> shared = ParameterText.Shared(report);

    public void Draw(IAnsiConsole screen)
    {
        if (fits.Count == 0)
        {
            return;
        }

        var table = ParametersAsColumns();
        var width = ((IRenderable)table).Measure(RenderOptions.Create(screen), int.MaxValue / 2).Max;
        var shown = width <= screen.Profile.Width ? fits.Count : Math.Clamp(MostRows / Math.Max(1, fits[0].Estimates.Count), 1, fits.Count);
        screen.Write(width <= screen.Profile.Width ? table : new Rows(fits[..shown].Select(ParametersAsRows)));
        if (shared.Count > 0)
        {
            screen.Write(Listed("[bold]Shared by all regions[/]", shared));
        }

        foreach (var line in Key(shown))
        {
            screen.MarkupLine(line);
        }
    }

    private static List<RegionFit> FirstFits(Report report)
    {
        var names = report.LeadingNames();
        return [.. report.Regions.Take(MostRegions).Select(region => new RegionFit(region, ParameterText.Of(report, region, names)))];
    }

    private Table ParametersAsColumns()
    {
        var parameters = fits.SelectMany(fit => fit.Estimates).Select(estimate => estimate.Parameter).Distinct().ToList();
        var table = TextTable.Ruled();
        table.AddColumn(new TableColumn("[bold]Region[/]") { Width = Math.Min(LongestName, NameWidth()) });
        table.AddColumn(new TableColumn($"[bold]{ParameterText.LossName(report.Job)}[/]").RightAligned());
        parameters.ForEach(parameter => table.AddColumn(new TableColumn($"[bold]{SafeText.Markup(parameter)}[/]").RightAligned()));
        foreach (var (region, estimates) in fits)
        {
            var cells = parameters
                .Select(parameter => estimates.FirstOrDefault(estimate => estimate.Parameter == parameter))
                .Select(estimate => estimate is null ? "[grey]fixed[/]" : $"{Value(estimate)}\n{Allowed(estimate)}".TrimEnd());
            table.AddRow([SafeText.Markup(region.Region.Name), ParameterText.Loss(region), .. cells]);
        }

        return table;
    }

    private Rows ParametersAsRows(RegionFit fit) =>
        Listed($"[bold]{SafeText.Markup(fit.Region.Region.Name)}[/]  {ParameterText.NamedLoss(report.Job, fit.Region)}", fit.Estimates);

    /// <summary>This layout has no rules, which a narrow terminal has no room for.</summary>
    private static Rows Listed(string heading, List<ParameterText> estimates)
    {
        var grid = new Grid().AddColumn(new GridColumn().PadLeft(2).PadRight(2)).AddColumn(new GridColumn().RightAligned()).AddColumn();
        foreach (var estimate in estimates)
        {
            grid.AddRow(SafeText.Markup(estimate.Parameter), Value(estimate), Allowed(estimate));
        }

        return new(new Markup(heading), grid);
    }

    private IEnumerable<string> Key(int shown)
    {
        if (report.Regions.Count > shown)
        {
            yield return $"These are the first {shown} of {report.Regions.Count:N0} regions. estimates.csv has them all.";
        }

        if (ReportedParameter.Basis(fits.Select(fit => fit.Region)) is { Length: > 0 } basis)
        {
            yield return $"[grey]With each {report.ValueName}: {SafeText.Markup(basis)}.[/]";
        }

        if (fits[..shown].SelectMany(fit => fit.Estimates).Concat(shared).Any(estimate => estimate.IsOpen))
        {
            var meaning = report.Job.IsBayesian ? "hardly move this parameter's prior" : "leave most of this parameter's range open";
            yield return $"[yellow]?[/] [grey]The data {meaning}.[/]";
        }
    }

    private int NameWidth() => fits.Select(fit => SafeText.Line(fit.Region.Region.Name).GetCellWidth()).Append("Region".Length).Max();

    private static string Value(ParameterText estimate) =>
        estimate.IsOpen ? $"[yellow]? {estimate.Value}[/]" : $"[bold]{estimate.Value}[/]";

    private static string Allowed(ParameterText estimate) => estimate.Allowed is "" ? "" : $"[grey]{estimate.Allowed}[/]";

    private sealed record RegionFit(RegionResult Region, List<ParameterText> Estimates);
}
