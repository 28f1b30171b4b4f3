using System.Text.Json;
using SweepCluster.Reports.Page;
using SweepCluster.Reports.Tables;

namespace SweepCluster.Reports.Methods.Filtering;

/// <summary>How the particle filter fared, and what a random fit's bands are made of.</summary>
internal sealed class FilterReport : IMethodReport
{
    private const int MostNamed = 6;

    public Doubt Doubt { get; } =
        new(WarningKind.Unexplained, "The model cannot explain some counts", ", so its loss should not be trusted");

    public IEnumerable<OutputFile> Tables(SweepResult result) =>
        result.Regions.Any(region => region.Filter is not null) ? [CsvWriter.File("filter.csv", csv => Table(csv, result))] : [];

    public IEnumerable<JsonField> Fields(Job job, RegionResult region) =>
        region.Filter is { } filter ? [JsonField.Object("filter", json => Write(json, region, filter))] : [];

    /// <summary>They stand beside the fit, where a model without draws has its residuals.</summary>
    public IEnumerable<Figure> Figures(Report report, RegionResult region) =>
        region.Filter is null ? [] : new FilterFigures(report.Job, region).All();

    public Markup Section(Report report, RegionResult region, FigureSet figures)
    {
        if (region.Filter is not { } filter)
        {
            return Markup.Empty;
        }

        var filters = $"{Words.Counted(filter.Losses.Count, "fresh filter")} of {Words.Counted(filter.Particles, "particle")}";
        var loss = report.Job.LossText(region.Estimated().Loss) + Lookups.WithError(filter.LossError);
        return Html.Titled("The particle filter", Markup.Of(
            $"<p class=\"about\">From {filters}, the loss is {loss}. The bands are made of {Words.Counted(filter.Paths, "path")} "
            + $"from {Words.Counted(filter.PathFilters, "further filter")}. {Allowance(report.Job, region, filter)}</p>"));
    }

    public IEnumerable<(string Name, string Text)> Facts(SweepResult result)
    {
        if (result.Regions.All(region => region.Filter is null))
        {
            yield break;
        }

        var random = result.Job.Random!;
        var chosen = random.Particles is null ? " The particles were chosen from the scatter of the loss." : "";
        yield return (
            "Particle filter",
            "A reported loss is minus the log of the mean likelihood of some filters that had no part in choosing the point. Its "
            + $"standard error is that of the filters' own chance.{chosen} {Words.Seed(random.Seed)}");
        yield return (
            "Paths",
            "A path is one course that the epidemic may have taken, given all the data, both before and after each time. The median "
            + "path and the bands are taken over the paths at each time. A projection runs the same paths with the same random numbers.");
    }

    private static Markup Allowance(Job job, RegionResult region, FilterResult filter)
    {
        var held = region.FittedNames(job).Except(filter.DrawnParameters).ToList();
        var drawn = filter.DrawnParameters.Count == 0
            ? Markup.Empty
            : Markup.Of($", and for the uncertainty of {Markup.Names(filter.DrawnParameters, MostNamed)}");
        var exact = held.Count == 0 ? Markup.Empty : Markup.Of($" They take the estimate of {Markup.Names(held, MostNamed)} as exact.");
        return Markup.Of($"They allow for the chance in the epidemic{drawn}.{exact}");
    }

    private static void Write(Utf8JsonWriter json, RegionResult region, FilterResult filter)
    {
        json.WriteNumber("particles", filter.Particles);
        json.OptionalNumber("grid_particles", filter.GridParticles);
        json.Objects("repeats", filter.Losses, loss => json.Number("loss", loss));
        json.Number("loss_error", filter.LossError);
        json.WriteNumber("paths", filter.Paths);
        json.WriteNumber("path_filters", filter.PathFilters);
        json.Strings("drawn_parameters", filter.DrawnParameters);
        json.Number("effective_draws", filter.EffectiveDraws);
        json.Objects("observations", FilteredObservation.AllOf(region), one =>
        {
            json.WriteString("series", one.Series);
            json.Number("time", one.Fitted.Time);
            if (one.Fitted.Date is { } date)
            {
                json.Date("date", date);
            }

            json.Number("loss", one.Filtered.Loss);
            json.Number("effective_particles", one.Filtered.EffectiveParticles);
            json.WriteNumber("unexplained", one.Filtered.Unexplained);
        });
    }

    private static void Table(CsvWriter csv, SweepResult result)
    {
        csv.Header(["region", "date", "series", "observed", "loss", "effective_particles", "unexplained"]);
        foreach (var region in result.Regions)
        {
            foreach (var (series, fitted, filtered) in FilteredObservation.AllOf(region))
            {
                ObservationTables.BeginRow(csv, region, fitted);
                csv.Text(series).Number(fitted.Observed).Number(filtered.Loss).Number(filtered.EffectiveParticles);
                csv.Count(filtered.Unexplained).EndRow();
            }
        }
    }
}
