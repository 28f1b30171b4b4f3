namespace SweepCluster.Reports.Figures;

/// <summary>Scales and titles for a model's parameters, states and outputs.</summary>
internal static class Quantities
{
    /// <summary>A band may reach this many times as far from zero as the curves before it is cut off.</summary>
    private const double Headroom = 2;

    public static string About(this ModelDefinition model, string name) =>
        model.Parameters.FirstOrDefault(parameter => parameter.Name == name)?.About
        ?? model.Outputs.FirstOrDefault(output => output.Name == name)?.About
        ?? model.States.FirstOrDefault(state => state.Name == name)?.About
        ?? "";

    public static Scale Of(this Scale scale, ModelDefinition model, string name) =>
        scale with { Title = Label.Symbol(name), About = model.About(name) };

    public static Label Title(this ModelDefinition model, string name, string unit = "") =>
        Title(name, SmallMultiples.IsElement(name) ? "" : model.About(name), unit);

    /// <summary>What the model says of a curve, if that is short enough for a title, or else its name.</summary>
    public static Label Title(string name, string about, string unit)
    {
        const int Longest = 34;
        var tail = unit.Length > 0 ? $", {unit}" : "";
        return (about.Length > 0 && about.Length + tail.Length <= Longest ? Words.Capital(about) : Label.Symbol(name)) + tail;
    }

    public static bool IsReproductionNumber(this ModelDefinition model, string name) =>
        name == model.Roles.Rt || name == model.Roles.R0 || name.StartsWith("r_", StringComparison.Ordinal);

    /// <summary>Whether the infected are given as shares, which reinfections can take above 1, and not as counts.</summary>
    public static bool AreShares(IEnumerable<double> infected) => !infected.Any(value => value > 10 || (value >= 2 && value % 1 == 0));

    public static Scale CurveScale(this ModelDefinition model, string name, IEnumerable<double> values) =>
        Scale.FromZero(name == model.Roles.Rt ? values.Append(1.1) : values, name == model.Roles.Infected && AreShares(values)) with
        {
            Title = model.IsReproductionNumber(name) ? Label.Symbol(name) : model.Title(name),
        };

    /// <summary>The scale of a curve and its observations, with room for its bands unless they would flatten it.</summary>
    public static Scale BandedScale(
        this ModelDefinition model, string name, double[] curve, double[] bands, params IReadOnlyList<SeriesPoints> observed)
    {
        var values = curve.Concat(observed.SelectMany(points => points.Values)).Where(double.IsFinite).Append(0).ToList();
        var floor = Headroom * values.Min();
        var ceiling = name == model.Roles.Infected ? 1 : Headroom * values.Max();
        var scale = model.CurveScale(name, values.Concat(bands.Select(edge => Math.Clamp(edge, floor, ceiling))));
        return observed.FirstOrDefault(points => points.Unit.Length > 0) is { Unit: var unit }
            ? scale with { Title = model.Title(name, unit), Unit = unit }
            : scale;
    }

    /// <summary>A sentence for the caption, if counts are drawn as their means.</summary>
    public static string UnitNote(this Scale scale) => scale.Unit.Length > 0 ? $" Each count is drawn as its {scale.Unit}." : "";

    /// <summary>The spacing that suits some values of a parameter. One that is fitted in its logarithm is drawn so too.</summary>
    public static Spacing SpacingOf(this Job job, string name, IReadOnlyList<double> values, double best)
    {
        var spacing = Scale.SpacingFor(values, best);
        var isLog = job.Estimate.Any(estimated => estimated.Parameter == name && estimated.LogScale);
        return spacing == Spacing.Even && isLog && values.Max() >= 10 * values.Min() ? Spacing.Logarithmic : spacing;
    }

    /// <summary>A sentence for the caption, if the scale would surprise a reader.</summary>
    public static Markup SpacingNote(this Scale scale, string name) => scale.Spacing switch
    {
        Spacing.NearOne => Markup.Of($" The scale of {Markup.Code(name)} is stretched towards 1."),
        Spacing.Logarithmic => Markup.Of($" The scale of {Markup.Code(name)} is logarithmic."),
        _ => Markup.Empty,
    };
}
