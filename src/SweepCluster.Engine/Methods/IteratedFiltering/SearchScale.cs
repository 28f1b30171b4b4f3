using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.IteratedFiltering;

/// <summary>
/// The scale from 0 to 1 on which a parameter takes its steps. Data mostly fix products of parameters, and the ridges that those make are
/// straight in logs. So a parameter that is never negative moves by its log, shifted a little so that it can reach 0.
/// </summary>
internal sealed class SearchScale
{
    /// <summary>The share of its upper limit below which a parameter with a linear range moves evenly.</summary>
    private const double LinearShare = 0.02;

    private readonly FreeParameter parameter;
    private readonly bool isLog;
    private readonly double shift;
    private readonly double logRange;

    public SearchScale(FreeParameter parameter)
    {
        this.parameter = parameter;
        isLog = parameter is { Listed: null, From: >= 0 };
        shift = parameter.IsLog ? 0 : Math.Max(0, LinearShare * parameter.To - parameter.From);
        logRange = Math.Log((parameter.To + shift) / (parameter.From + shift));
    }

    /// <summary>The distance between the values of a list, or else 0.</summary>
    public double Spacing => parameter.Listed is null ? 0 : parameter.PositionOfRank(1);

    public double ValueAt(double place) => isLog && place is > 0 and < 1
        ? Math.Clamp((parameter.From + shift) * Math.Exp(logRange * place) - shift, parameter.From, parameter.To)
        : parameter.ValueAt(place);

    /// <summary>The same, but running evenly between the values of a list.</summary>
    public double SmoothValueAt(double place)
    {
        if (parameter.Listed is not { } listed)
        {
            return ValueAt(place);
        }

        var rank = Math.Round(Math.Clamp(place, 0, 1) * (listed.Length - 1), 9);
        return double.Lerp(listed[(int)rank], listed[(int)Math.Ceiling(rank)], rank % 1);
    }

    public double PositionAt(double place) => isLog ? parameter.PositionOf(ValueAt(place)) : Nearest(place);

    public double OfPosition(double position) =>
        isLog ? Math.Clamp(Math.Log((parameter.ValueAt(position) + shift) / (parameter.From + shift)) / logRange, 0, 1) : position;

    /// <summary>The nearest place at which it has a value of its own.</summary>
    public double Nearest(double place) => parameter.Nearest(place);
}
