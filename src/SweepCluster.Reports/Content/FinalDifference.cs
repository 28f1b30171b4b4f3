using System.Text.RegularExpressions;

namespace SweepCluster.Reports.Content;

/// <summary>The difference in an output at a scenario's end, or in its total by then, and the words for it.</summary>
/// <param name="Baseline">The same value or total in the scenario that is subtracted.</param>
internal sealed partial record FinalDifference(string Output, double Value, Band? Band, double Baseline)
{
    /// <inheritdoc cref="OutputDifference.IsCount"/>
    public bool IsCount { get; private init; }

    /// <summary>Whether it is something to avert. Fewer doses or tests are not, and a name that says neither is not called so.</summary>
    public bool IsHarm { get; private init; }

    public bool IsZero => Value == 0 && Band is null or { Low: 0, High: 0 };

    /// <summary>Whether a harm falls, and its interval allows no rise.</summary>
    public bool IsAverted => IsCount && IsHarm && Value < 0 && Band is not { High: > 0 };

    /// <summary>Whether it is given in percentage points.</summary>
    public bool IsShare { get; private init; }

    public static FinalDifference Of(ModelDefinition model, OutputDifference difference)
    {
        var curve = difference.Outcome;
        var value = curve.Values[^1];
        var isInfected = curve.Output == model.Roles.Infected;
        return new(curve.Output, value, curve is { Low: [.., var low], High: [.., var high] } ? new(low, high) : null, difference.Baseline)
        {
            IsCount = difference.IsCount,
            IsHarm = NamesHarm(model, curve.Output),
            IsShare = isInfected && !difference.IsCount && difference.Baseline <= 1 && difference.Baseline + value <= 1,
        };
    }

    public static FinalDifference Of(ModelDefinition model, TotalDifference total) =>
        new(total.Output, total.Value, total.Band, total.Baseline) { IsCount = true, IsHarm = NamesHarm(model, total.Output) };

    /// <summary>Such as "30,700 deaths averted (28,200 to 33,400)", "120 more doses" or "r_t 0.2 lower (0.1 to 0.4)".</summary>
    public Markup Phrase()
    {
        var name = Markup.Code(Output);
        var unit = IsShare ? " percentage points" : "";
        return this switch
        {
            { IsAverted: true } => Markup.Of($"{Size(Value)} {name} averted{Ends()}"),
            { IsCount: true } => Markup.Of($"{Size(Value)} {Direction(Value)} {name}{Ends()}"),
            _ => Markup.Of($"{name} {Size(Value)}{unit} {Direction(Value)}{Ends()}"),
        };
    }

    /// <summary>Any difference in this output, such as "120 more".</summary>
    public string SizeAndDirection(double value) => $"{Size(value)} {Direction(value)}";

    /// <summary>For a table, such as "−30,700".</summary>
    public string Signed(double value) =>
        Words.Sign(value) + Size(value) + (IsShare && double.IsFinite(value) ? "\u00A0points" : "");

    public string BaselineText() => IsShare ? Words.Percent(Baseline) : Significant(Baseline, 3);

    /// <summary>A fitted sum, such as <c>sum(a, deaths[a])</c> or <c>cases + deaths</c>, is a harm if each of its parts is.</summary>
    private static bool NamesHarm(ModelDefinition model, string output) => output == model.Roles.Infected
        || output.Split('+').All(part => Harm().IsMatch(ElementName.ArrayOf(part)) && !NoHarm().IsMatch(part));

    [GeneratedRegex(@"(\b|_)(deaths?|dead|died|cases|infections|infected|incidence|admissions|admitted|hospitali[sz]\w+)(\b|_)")]
    private static partial Regex Harm();

    [GeneratedRegex(@"(\b|_)(averted|prevented|avoided|never|not?|traced|treated)(\b|_)")]
    private static partial Regex NoHarm();

    /// <summary>Rounds the whole part too, since its last digits mean nothing here.</summary>
    private static string Significant(double value, int digits)
    {
        var unit = Math.Pow(10, Math.Floor(Math.Log10(Math.Abs(value))) + 1 - digits);
        return Words.Rounded(unit > 1 && double.IsFinite(unit) ? Math.Round(value / unit) * unit : value, digits);
    }

    private string Direction(double value) => (IsCount, value < 0) switch
    {
        (true, true) => "fewer",
        (true, false) => "more",
        (false, true) => "lower",
        (false, false) => "higher",
    };

    /// <summary>The end that is nearer 0, or across it, comes first.</summary>
    private string Ends()
    {
        if (Band is not { } band || band.Low == band.High)
        {
            return "";
        }

        var (near, far) = Value < 0 ? (band.High, band.Low) : (band.Low, band.High);
        var isAcross = Value < 0 ? near > 0 : near < 0;
        return isAcross ? $" ({SizeAndDirection(near)} to {SizeAndDirection(far)})" : $" ({Size(near)} to {Size(far)})";
    }

    /// <summary>To three digits, or as many more as tell the ends of a narrow interval apart.</summary>
    private string Size(double value)
    {
        var width = Band is { } band ? band.High - band.Low : 0;
        var needed = width > 0 ? Math.Ceiling(Math.Log10(Math.Abs(value) / width) + 1.5) : 0;
        return Significant(Math.Abs(IsShare ? 100 * value : value), needed > 3 ? (int)Math.Min(needed, 7) : 3);
    }
}
