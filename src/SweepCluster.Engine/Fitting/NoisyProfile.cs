using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Fitting;

/// <summary>The points of one parameter's profile, as a region sees them, and the smooth through them.</summary>
/// <param name="Parameter">Its place in the model.</param>
/// <param name="Smooth">Of the points, in their order.</param>
/// <param name="ValueAt">The parameter's value at a place. It rises with the place, and does not snap to a list.</param>
internal sealed record NoisyProfile(int Parameter, IReadOnlyList<ProfilePoint> Points, AdjustedProfile Smooth, Func<double, double> ValueAt)
{
    /// <summary>What is added to each loss that is shown.</summary>
    public double Offset { get; init; }

    /// <summary>Those within the interval.</summary>
    public IEnumerable<ProfilePoint> Allowed =>
        Points.Where((point, i) => Smooth.Uses(i) && Smooth.At(point.Place) <= Smooth.Least + Smooth.Rise);

    /// <summary>The positions of the last point within an end of the interval, and of the first beyond it if there is one.</summary>
    /// <param name="direction">-1 for the lower end, or 1.</param>
    public double[][] Around(int direction)
    {
        var end = (direction < 0 ? Smooth.Low : Smooth.High).Place;
        var inner = Allowed.MaxBy(point => direction * point.Place) ?? Points.MinBy(point => point.Loss)!;
        var outer = Points.Where(point => direction * (point.Place - end) > 0).MinBy(point => direction * point.Place);
        return outer is null ? [inner.Position] : [inner.Position, outer.Position];
    }

    /// <param name="map">Gives the named parameter's value from that of this one.</param>
    public ContinuousProfile Describe(string name, Func<double, double> map)
    {
        var points = Points.Select((point, i) => (Value: map(ValueAt(point.Place)), Loss: point.Loss + Offset, P: Smooth.PValueOf(i)))
            .Where(point => double.IsFinite(point.Value) && double.IsFinite(point.Loss)).Order().ToList();
        var curve = Smooth.Curve.Select(point => (Value: map(ValueAt(point.Place)), Loss: point.Loss + Offset))
            .Where(point => double.IsFinite(point.Value)).ToList();
        return new(name, points.ConvertAll(one => one.Value), points.ConvertAll(one => one.Loss), points.ConvertAll(one => one.P))
        {
            Smooth = new(curve.ConvertAll(point => point.Value), curve.ConvertAll(point => point.Loss), Smooth.Rise),
        };
    }
}

/// <param name="Place">Along the parameter, on the scale on which its profile is smoothed.</param>
/// <param name="Loss">Minus the log likelihood.</param>
/// <param name="Position">Of each of the region's free parameters.</param>
internal sealed record ProfilePoint(double Place, double Loss, double[] Position);
