using Spectre.Console;
using Spectre.Console.Rendering;
using SweepCluster.Cli.Terminal;
using SweepCluster.Engine.Results;

namespace SweepCluster.Cli.Summaries;

/// <summary>The best fits for a terminal: a column for each swept parameter where they fit across, and otherwise a row.</summary>
internal sealed class FitTable(SweepResult result)
{
    private const int MostRegions = 12;
    private const int LongestName = 24;

    private readonly List<(RegionResult Region, IReadOnlyList<ParameterText> Estimates)> fits =
        [.. result.Regions.Take(MostRegions).Select(region => (region, ParameterText.Of(region)))];

    public void Draw(IAnsiConsole screen)
    {
        if (fits.Count == 0)
        {
            return;
        }

        var table = ParametersAsColumns();
        var width = ((IRenderable)table).Measure(RenderOptions.Create(screen), int.MaxValue / 2).Max;
        screen.Write(width <= screen.Profile.Width ? table : ParametersAsRows());
        foreach (var line in Key())
        {
            screen.MarkupLine(line);
        }
    }

    private Table ParametersAsColumns()
    {
        var parameters = fits.SelectMany(fit => fit.Estimates).Select(estimate => estimate.Parameter).Distinct().ToList();
        var table = TextTable.Ruled();
        table.AddColumn(new TableColumn("[bold]Region[/]") { Width = Math.Min(LongestName, NameWidth()) });
        table.AddColumn(new TableColumn($"[bold]{ParameterText.LossName(result.Job)}[/]").RightAligned());
        parameters.ForEach(parameter => table.AddColumn(new TableColumn($"[bold]{SafeText.Markup(parameter)}[/]").RightAligned()));
        foreach (var (region, estimates) in fits)
        {
            var cells = parameters
                .Select(parameter => estimates.FirstOrDefault(estimate => estimate.Parameter == parameter))
                .Select(estimate => estimate is null ? "[grey]fixed[/]" : $"{Best(estimate)}\n{Allowed(estimate)}");
            table.AddRow([SafeText.Markup(region.Region.Name), ParameterText.Loss(region), .. cells]);
        }

        return table;
    }

    /// <summary>This layout has no rules, which a narrow terminal has no room for.</summary>
    private Rows ParametersAsRows() => new(fits.SelectMany(fit =>
    {
        var name = SafeText.Markup(fit.Region.Region.Name);
        var heading = new Markup($"[bold]{name}[/]  {ParameterText.LossName(result.Job)} {ParameterText.Loss(fit.Region)}");
        var grid = new Grid().AddColumn(new GridColumn().PadLeft(2)).AddColumn(new GridColumn().RightAligned()).AddColumn();
        foreach (var estimate in fit.Estimates)
        {
            grid.AddRow(SafeText.Markup(estimate.Parameter), Best(estimate), Allowed(estimate));
        }

        return new IRenderable[] { heading, grid };
    }));

    private IEnumerable<string> Key()
    {
        if (result.Regions.Count > fits.Count)
        {
            yield return $"These are the first {fits.Count} of {result.Regions.Count:N0} regions. best.csv has them all.";
        }

        if (ParameterText.Basis(fits.Select(fit => fit.Region)) is { Length: > 0 } basis)
        {
            yield return $"[grey]With each best value: {SafeText.Markup(basis)}.[/]";
        }

        if (fits.Any(fit => fit.Estimates.Any(estimate => estimate.IsOpen)))
        {
            yield return "[yellow]?[/] [grey]The data leave most of this parameter's axis open.[/]";
        }
    }

    private int NameWidth() => fits.Select(fit => SafeText.Line(fit.Region.Region.Name).GetCellWidth()).Append("Region".Length).Max();

    private static string Best(ParameterText estimate) => estimate.IsOpen ? $"[yellow]? {estimate.Best}[/]" : $"[bold]{estimate.Best}[/]";

    private static string Allowed(ParameterText estimate) => $"[grey]{estimate.Allowed}[/]";
}
