using MathNet.Numerics.Distributions;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Methods;

/// <summary>
/// A Monte Carlo adjusted profile (Ionides and others, 2017): a smooth through noisy losses along one parameter, and a cut-off that is
/// raised to allow for the noise in that smooth.
/// </summary>
internal sealed class AdjustedProfile
{
    /// <summary>Fewer distinct places than this are joined, since a smooth through them would be no better than they are.</summary>
    private const int FewestToSmooth = 7;

    /// <summary>More points than this are averaged with their neighbours first.</summary>
    private const int MostToSmooth = 200;

    private const int CurvePoints = 121;

    /// <summary>The shares of the points that each parabola of the smooth may rest on. Cross-validation chooses one.</summary>
    private static readonly double[] Spans = [1, 0.75, 0.5, 0.35];

    private readonly double[] places;
    private readonly double[] losses;
    private readonly bool[] isUsed;

    /// <param name="places">On the scale on which to smooth, in any order. They may repeat.</param>
    /// <param name="losses">Minus log likelihoods, of which one at least is finite.</param>
    /// <param name="noise">Roughly the standard error of a loss. It only tells which points are outliers.</param>
    public AdjustedProfile(IReadOnlyList<double> places, IReadOnlyList<double> losses, double level, double noise = 0.5)
    {
        this.places = [.. places];
        this.losses = [.. losses.Select(loss => double.IsNaN(loss) ? double.PositiveInfinity : loss)];
        PlainRise = Math.Pow(Normal.InvCDF(0, 1, (1 + level) / 2), 2) / 2;
        isUsed = FindUsed(noise);
        int[] used = [.. Enumerable.Range(0, isUsed.Length).Where(Uses).OrderBy(i => places[i])];
        var runs = used.Chunk(1 + used.Length / MostToSmooth).ToList();
        double[] xs = [.. runs.Select(run => Math.Clamp(run.Average(i => places[i]), places[run[0]], places[run[^1]]))];
        double[] ys = [.. runs.Select(run => run.Average(i => losses[i]))];
        Rise = PlainRise;
        if (xs.Distinct().Count() < FewestToSmooth)
        {
            Curve = [.. xs.Zip(ys).GroupBy(point => point.First, (x, alike) => (x, alike.Average(point => point.Second)))];
            (Best, Least) = Curve.MinBy(point => point.Loss);
            return;
        }

        var span = Spans.MinBy(one => ErrorsOf(xs, ys, one).LeftOut);
        var along = Enumerable.Range(0, CurvePoints).Select(i => double.Lerp(xs[0], xs[^1], i / (CurvePoints - 1.0)));
        Curve = [.. along.Select(x => (x, Fit(xs, ys, x, span).Value))];
        (Best, Least) = Curve.MinBy(point => point.Loss);

        // With the loss near its least as a (x - b)², the paper's cut-off is the plain one times 1 + var(slope) / 2a. A profile may be
        // flat or least at a limit, so a is that of the parabola with the same interval, and the slope is taken in the middle of it.
        var (low, high) = (EndAt(PlainRise, -1).Place, EndAt(PlainRise, 1).Place);
        var a = PlainRise / Math.Pow((high - low) / 2, 2);
        var (variance, middle) = (ErrorsOf(xs, ys, span).Residual, Fit(xs, ys, (low + high) / 2, span));
        Rise = PlainRise * (1 + variance * middle.SlopeVariance / (2 * a));

        // That allows for the noise in where the least lies. The least of a noisy curve is also too low, by up to its standard error.
        Rise += Math.Sqrt(variance * middle.Leverage);
    }

    /// <summary>The smooth, in rising order of place. It reaches as far as the points that it <see cref="Uses"/>.</summary>
    public (double Place, double Loss)[] Curve { get; }

    /// <summary>Where the smooth is least.</summary>
    public double Best { get; }

    public double Least { get; }

    /// <summary>Half the chi-squared quantile: the cut-off of a profile with no noise.</summary>
    public double PlainRise { get; }

    /// <summary>The adjusted cut-off, above <see cref="Least"/>.</summary>
    public double Rise { get; }

    public End Low => EndAt(Rise, -1);

    public End High => EndAt(Rise, 1);

    /// <summary>Whether a point counts in the smooth, which leaves out those far above the cut-off, and searches that failed.</summary>
    public bool Uses(int point) => isUsed[point];

    /// <summary>The smooth, which is level beyond its ends.</summary>
    public double At(double place)
    {
        var next = Array.FindIndex(Curve, point => point.Place >= place);
        if (next <= 0)
        {
            return Curve[next == 0 ? 0 : ^1].Loss;
        }

        var (before, after) = (Curve[next - 1], Curve[next]);
        return double.Lerp(before.Loss, after.Loss, (place - before.Place) / (after.Place - before.Place));
    }

    /// <summary>Of the adjusted test at a point's place. Beyond the smooth, its own loss stands in.</summary>
    public double PValueOf(int point)
    {
        var loss = places[point] < Curve[0].Place || places[point] > Curve[^1].Place ? losses[point] : At(places[point]);
        return double.IsFinite(loss) ? 2 * Normal.CDF(0, 1, -Math.Sqrt(2 * Math.Max(0, loss - Least) * PlainRise / Rise)) : 0;
    }

    /// <summary>The outermost place at which the profile is within some rise of its least.</summary>
    /// <param name="direction">-1 for the lower end, or 1.</param>
    public End EndAt(double rise, int direction)
    {
        bool IsWithin((double Place, double Loss) point) => point.Loss <= Least + rise;
        var last = direction < 0 ? Array.FindIndex(Curve, IsWithin) : Array.FindLastIndex(Curve, IsWithin);
        var inner = Curve[last];
        (double Place, double Loss)[] outer = last + direction >= 0 && last + direction < Curve.Length
            ? [Curve[last + direction]]
            : [.. places.Zip(losses).Where(point => direction * (point.First - inner.Place) > 0)];
        if (outer.Length == 0)
        {
            return new(inner.Place, IsOpen: true);
        }

        // The root of the rise is straight where the loss is a parabola. Toward an impossible point, the end is put half way.
        var next = outer.MinBy(point => (direction * point.Place, point.Loss));
        double Root(double loss) => Math.Sqrt(Math.Max(0, loss - Least));
        var share = double.IsFinite(next.Loss) ? (Math.Sqrt(rise) - Root(inner.Loss)) / (Root(next.Loss) - Root(inner.Loss)) : 0.5;
        return new(double.Lerp(inner.Place, next.Place, share is >= 0 and <= 1 ? share : 1), IsOpen: false);
    }

    private static LocalQuadratic Fit(double[] xs, double[] ys, double centre, double span)
    {
        var distances = Array.ConvertAll(xs, x => Math.Abs(x - centre));
        Array.Sort(distances);
        var nearest = Math.Clamp((int)Math.Ceiling(span * xs.Length), FewestToSmooth, xs.Length);
        return new(xs, ys, centre, reach: Math.Max(1.2 * distances[nearest - 1], 0.1 * distances[^1]));
    }

    /// <summary>The mean square error of predicting each point from the others, and the variance of a point about the smooth.</summary>
    private static (double LeftOut, double Residual) ErrorsOf(double[] xs, double[] ys, double span)
    {
        var fits = xs.Select(x => Fit(xs, ys, x, span)).Zip(ys, (fit, y) => (Error: y - fit.Value, Left: Math.Max(0.2, 1 - fit.Leverage)))
            .ToList();
        return (fits.Average(one => Math.Pow(one.Error / one.Left, 2)), fits.Sum(one => one.Error * one.Error) / fits.Sum(one => one.Left));
    }

    /// <summary>
    /// A search can only fail by ending too high, so a point far above the best on both its sides is one that failed. Or else it lies
    /// between two valleys, which one interval spans in any case.
    /// </summary>
    private bool[] FindUsed(double noise)
    {
        var order = Enumerable.Range(0, places.Length).GroupBy(i => places[i]).OrderBy(alike => alike.Key).ToList();
        var ceilings = new double[places.Length];
        Array.Fill(ceilings, double.NegativeInfinity);
        foreach (var sweep in new[] { order, Enumerable.Reverse(order) })
        {
            var least = double.PositiveInfinity;
            foreach (var alike in sweep)
            {
                least = Math.Min(least, alike.Min(i => losses[i]));
                foreach (var i in alike)
                {
                    ceilings[i] = Math.Max(ceilings[i], least + 1 + 4 * noise);
                }
            }
        }

        var highest = losses.Min() + 2 * PlainRise + 1 + 4 * noise;
        return [.. losses.Select((loss, i) => loss <= Math.Min(highest, ceilings[i]))];
    }

    /// <param name="IsOpen">Whether the profile stays within the rise as far as its points go. The place is then the last of them.</param>
    internal readonly record struct End(double Place, bool IsOpen);
}
