namespace SweepCluster.Reports.Figures;

/// <summary>How the leading outputs of a scenario differ over time from those of the one that it is set against.</summary>
/// <param name="region">Null in a simulation.</param>
/// <param name="bandName">Such as "95 % band".</param>
internal sealed class DifferenceFigures(SweepResult result, Region? region, string bandName)
{
    private const int MostDifferences = 6;

    private static readonly Region Numbered = new() { Name = "", Start = default, IsNumbered = true, Observations = [] };

    private readonly DifferenceWords words = new(result);
    private readonly TimeAxis axis = new(result.Job.Model, region ?? Numbered);

    public static Topic Topic { get; } = new("Differences");

    public IEnumerable<Figure> Of(IEnumerable<ScenarioDifference> differences) => Topic.Of(
        from difference in differences.Take(MostDifferences)
        from output in words.Leading(difference)
        from figure in Of(difference, output)
        select figure);

    private IEnumerable<Figure> Of(ScenarioDifference difference, OutputDifference output)
    {
        var name = output.Values.Output;
        var sentence = words.Sentence(difference, output, region);
        if (output.Totals is null)
        {
            return [Draw("difference", "Difference in " + Label.Symbol(name), difference, output.Values, sentence)];
        }

        var step = axis.StepName(output.Values);
        var perStep = Markup.Of(
            $"{Markup.Code(name)} per {step} in {words.NameOf(difference.Scenario)}, less that in {words.NameOf(difference.Against)}.");
        return
        [
            Draw("difference", "Difference in " + Label.Symbol(name), difference, output.Values, perStep),
            Draw("total-difference", "Total difference in " + Label.Symbol(name), difference, output.Totals, sentence),
        ];
    }

    private Figure Draw(string kind, Label title, ScenarioDifference difference, Curve curve, Markup caption)
    {
        var part = new CurvePart(curve, axis);
        var isShare = FinalDifference.Of(result.Job.Model, difference.Outputs.First(one => one.Values.Output == curve.Output)).IsShare;
        var y = Scale.FromZero([.. part.Values, .. part.Edges()], percent: isShare) with { Title = "Difference" };
        var chart = new Chart(axis.Between(part.Times[0], part.Times[^1]), y);
        part.DrawBand(chart, Palette.Blue, bandName);
        chart.HorizontalLine(0, Pen.Guide, difference.Against);
        chart.Line(part.Times, part.Values, Palette.Pens[0], difference.Scenario);
        var name = Figure.Named($"{kind}-{FileNames.Slug(difference.Scenario, "scenario")}", curve.Output);
        return Figure.Of(name, title, region?.Name ?? "", chart, caption);
    }
}
