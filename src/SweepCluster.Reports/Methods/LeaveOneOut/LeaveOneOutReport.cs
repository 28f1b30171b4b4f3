using System.Text.Json;
using SweepCluster.Reports.Figures;
using SweepCluster.Reports.Page;
using SweepCluster.Reports.Tables;

namespace SweepCluster.Reports.Methods.LeaveOneOut;

/// <summary>A posterior's leave-one-out score, and the observations for which it cannot be trusted.</summary>
internal sealed class LeaveOneOutReport : IMethodReport
{
    private const string Field = "leave_one_out";

    /// <summary>Where the figure's scale ends, since a shape may be infinite.</summary>
    private const double MostDrawnK = 2;

    private static readonly Topic Topic = new("Leave-one-out score");

    public IEnumerable<OutputFile> Tables(SweepResult result) =>
        LeaveOneOutTotal.Of(result) is null ? [] : [CsvWriter.File("leave-one-out.csv", csv => Write(csv, result))];

    public IEnumerable<JsonField> Fields(SweepResult result) =>
        LeaveOneOutTotal.Of(result) is { } total ? [JsonField.Object(Field, json => Write(json, total))] : [];

    public IEnumerable<JsonField> Fields(Job job, RegionResult region) => region.Part<LeaveOneOutResult>() is { } scores
        ? [JsonField.Object(Field, json => Write(json, scores))]
        : [];

    public IEnumerable<Figure> Figures(Report report, RegionResult region) =>
        region.Part<LeaveOneOutResult>() is { } scores && scores.All.Count() > 1 ? Topic.Of([Shapes(report.Job, region, scores)]) : [];

    public Markup Section(Report report, RegionResult region, FigureSet figures) => region.Part<LeaveOneOutResult>() is { } scores
        ? Html.About(Topic, figures, Html.Note(Markup.Text(LeaveOneOutTotal.Of([scores]).InWords(ofSeveral: false))))
        : Markup.Empty;

    public IEnumerable<(string Name, string Text)> Facts(SweepResult result)
    {
        if (result.Regions.Select(region => region.Part<LeaveOneOutResult>()).OfType<LeaveOneOutResult>().FirstOrDefault() is { } first)
        {
            yield return (
                Topic.Heading,
                "The sum over the observations of the log density with which the others predict each (elpd), by Pareto-smoothed "
                + $"importance sampling from {Words.Counted(first.Samples, "sample")}. Of two fits to the same data, the higher predicts "
                + "better. It tests filling in a gap, and not forecasting.");
        }
    }

    private static Figure Shapes(Job job, RegionResult region, LeaveOneOutResult scores)
    {
        var values = region.Series.SelectMany(series => series.Values).ToList();
        double[] times = [.. values.Select(TimeAxis.Of)];
        double[] shapes = [.. scores.All.Select(one => Math.Clamp(one.ParetoK, -1, MostDrawnK))];
        var x = new TimeAxis(job.Model, region.Region).Between(times.Min(), Math.Max(times.Max(), times.Min() + 1));
        var chart = new Chart(x, Scale.Round([.. shapes, 0, 1]) with { Title = "Pareto k" });
        chart.HorizontalLine(scores.MostParetoK, Pen.Guide, $"Limit, {Words.Fixed(scores.MostParetoK, 2)}");
        Draw(shape => shape <= scores.MostParetoK, Palette.Blue, "Reliable");
        Draw(shape => shape > scores.MostParetoK, Palette.Vermilion, "Unreliable");

        var cut = shapes.Contains(MostDrawnK) ? $" A k above {Words.Number(MostDrawnK)} is drawn there." : "";
        return Figure.Of("leave-one-out", "Influence of each observation", region.Region.Name, chart, Markup.Text(
            $"The higher an observation's k, the more the posterior would change without it.{cut}"));

        void Draw(Func<double, bool> isOfKind, OxyPlot.OxyColor colour, string label)
        {
            var places = Enumerable.Range(0, shapes.Length).Where(i => isOfKind(shapes[i])).ToArray();
            if (places.Length > 0)
            {
                chart.Dots(Array.ConvertAll(places, i => times[i]), Array.ConvertAll(places, i => shapes[i]), colour, 2.2, label);
            }
        }
    }

    private static void Write(CsvWriter csv, SweepResult result)
    {
        csv.Header(["region", "date", "series", "trials", "observed", "elpd", "pareto_k"]);
        var scores = new Queue<LeftOut>(result.Regions.SelectMany(region => region.Part<LeaveOneOutResult>()!.All));
        ObservationTables.Rows(csv, result, (series, value) =>
        {
            var one = scores.Dequeue();
            csv.Text(series).Number(value.Trials).Number(value.Observed).Number(one.Score).Number(one.ParetoK);
        });
    }

    private static void Write(Utf8JsonWriter json, LeaveOneOutResult scores)
    {
        Write(json, LeaveOneOutTotal.Of([scores]));
        json.WriteNumber("samples", scores.Samples);
        json.Number("pareto_k_limit", scores.MostParetoK);
    }

    private static void Write(Utf8JsonWriter json, LeaveOneOutTotal total)
    {
        json.Number("elpd", total.Score);
        json.Number("error", total.Error);
        json.Number("effective_parameters", total.EffectiveParameters);
        json.WriteNumber("observations", total.Observations);
        json.WriteNumber("unreliable", total.Unreliable);
    }
}
