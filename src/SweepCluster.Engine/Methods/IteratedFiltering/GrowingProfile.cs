using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Methods.IteratedFiltering;

/// <summary>One parameter's profile as far as it has come, and where its next points are wanted.</summary>
internal sealed class GrowingProfile
{
    /// <summary>The tiles that a profile has in each wave.</summary>
    public const int PointsInWave = 6;

    /// <summary>How many points should lie in the profile's span.</summary>
    public const int WantedPoints = 18;

    private const int MostPoints = 54;

    /// <summary>The span reaches to where the loss has risen by this many times the cut-off.</summary>
    private const double Overshoot = 1.6;

    /// <summary>How far the first points reach, in the standard errors that the search's steps suggest.</summary>
    private const double FirstReach = 2.2;

    /// <summary>The least and the most by which a side grows in a wave, as shares of its length so far.</summary>
    private const double LeastGrowth = 0.3;
    private const double MostGrowth = 1.5;

    private readonly Matrix steps;

    // Those that the smooth uses, in rising order.
    private readonly Point[] sound;

    /// <param name="points">The first is the best fit, from which the others set out.</param>
    /// <param name="steps">Those of the search there.</param>
    public GrowingProfile(ProfileAxis axis, IReadOnlyList<Point> points, Matrix steps, double level, double noise)
    {
        this.steps = steps;
        Axis = axis;
        Points = points;
        Smooth = new([.. points.Select(point => point.Place)], [.. points.Select(point => point.Loss)], level, noise);
        sound = [.. points.Where((_, i) => Smooth.Uses(i)).OrderBy(point => point.Place)];
    }

    public ProfileAxis Axis { get; }

    public IReadOnlyList<Point> Points { get; }

    public AdjustedProfile Smooth { get; }

    /// <summary>Whether the interval has an end that is only where the points stop.</summary>
    public bool IsCutShort => (Smooth.Low.IsOpen && !IsAtLimit(-1)) || (Smooth.High.IsOpen && !IsAtLimit(1));

    /// <summary>None once it is complete. Each side first goes on until it crosses the cut-off, and then the span is filled.</summary>
    public List<double> NextGoals()
    {
        if (Points.Count >= MostPoints)
        {
            return [];
        }

        var (low, high) = (SpanEnd(-1), SpanEnd(1));
        List<double> goals = [.. low.IsOpen ? Extend(-1) : [], .. high.IsOpen ? Extend(1) : []];
        if (goals.Count == 0)
        {
            goals = [.. Confirm(-1, high.Place - low.Place), .. Confirm(1, high.Place - low.Place)];
            Fill(goals, low.Place, high.Place);
        }

        // A limit, or a value of a list, is tried three times at most.
        return [.. goals.Select(Axis.Nearest).Distinct().Where(goal => Points.Count(point => point.Place == goal) < 3)];
    }

    /// <summary>
    /// Where the other parameters are likely to be best at some place: between the points on either side, or on from the last along the
    /// way that the profile has been going. With one point alone, the steps show the way.
    /// </summary>
    public double[] Predict(double place)
    {
        var next = Array.FindIndex(sound, point => point.Place >= place);
        var near = next < 0 ? sound[^1] : sound[next];
        double DistanceOf(Point point) => Math.Abs(point.Place - near.Place);

        // Two points that lie close together would magnify their noise.
        var shortestBase = 0.6 * Math.Abs(place - near.Place);
        var far = next > 0 ? sound[next - 1] : sound.Where(point => DistanceOf(point) >= shortestBase).MinBy(DistanceOf);
        double[] predicted = [.. near.Coordinates];
        if (far is not null && far.Place != near.Place)
        {
            Vectors.AddTo(predicted, (place - near.Place) / (far.Place - near.Place), Vectors.Minus(far.Coordinates, near.Coordinates));
        }

        Axis.MoveTo(predicted, place, steps);
        return predicted;
    }

    private AdjustedProfile.End SpanEnd(int direction) => Smooth.EndAt(Overshoot * Smooth.Rise, direction);

    private Point Outermost(int direction) => direction < 0 ? sound[0] : sound[^1];

    private bool IsAtLimit(int direction) => Axis.Place is not null
        ? Outermost(direction).Place == Axis.Nearest(direction < 0 ? 0 : 1)
        : Points.Any(point => point.Stopped == direction) || !(Axis.DeviationAt(Outermost(direction).Coordinates, steps) > 0);

    /// <summary>Two points, of which the further should just pass the span's end if the loss goes on as a parabola.</summary>
    private double[] Extend(int direction)
    {
        if (IsAtLimit(direction))
        {
            return [];
        }

        var last = Outermost(direction);
        var error = Axis.DeviationAt(Points[0].Coordinates, steps) / Math.Sqrt(IteratedFilter.Inflation);
        var reached = Math.Max(Math.Abs(last.Place - Smooth.Best), 0.5 * (sound[^1].Place - sound[0].Place));
        var rise = Math.Max(0.1, Smooth.At(last.Place) - Smooth.Least);
        var growth = Math.Clamp(Math.Sqrt(1.2 * Overshoot * Smooth.Rise / rise) - 1, LeastGrowth, MostGrowth);
        var wanted = Points.Count == 1 ? FirstReach * error : Math.Max(LeastGrowth * error, growth * reached);
        var length = Math.Max(2 * Axis.Spacing, wanted);
        var room = Math.Abs(Axis.Nearest(last.Place + direction * length) - last.Place);
        return [last.Place + direction * room / 2, last.Place + direction * length];
    }

    /// <summary>A run that has lost its ridge ends too high. So an end stands only once two points lie just beyond it.</summary>
    private IEnumerable<double> Confirm(int direction, double span)
    {
        var end = direction < 0 ? Smooth.Low : Smooth.High;
        var beyond = Points.Select(point => direction * (point.Place - end.Place) / span).Count(gap => gap is > 0 and <= 0.25);
        var isFinal = end.IsOpen || Points.Any(point => point.Stopped == direction);
        return isFinal ? [] : new[] { span / 16, span / 7 }.Skip(beyond).Select(gap => end.Place + direction * gap);
    }

    /// <summary>Puts each new point as far from all the others as it can.</summary>
    private void Fill(List<double> goals, double low, double high)
    {
        const int Candidates = 48;
        var taken = sound.Select(point => point.Place).Concat(goals).ToList();
        var wanted = WantedPoints - taken.Count(place => place >= low - (high - low) / 8 && place <= high + (high - low) / 8);
        double GapAt(double place) => taken.Min(other => Math.Abs(other - place));

        while (goals.Count < PointsInWave && low < high)
        {
            var goal = Enumerable.Range(0, Candidates + 1).Select(i => double.Lerp(low, high, (double)i / Candidates)).MaxBy(GapAt);
            if (wanted-- <= 0 && GapAt(goal) <= (high - low) / 12)
            {
                return;
            }

            goals.Add(goal);
            taken.Add(goal);
        }
    }

    /// <param name="Coordinates">In the axis's space.</param>
    /// <param name="Losses">By member of that space.</param>
    /// <param name="Loss">Of the whole group.</param>
    internal sealed record Point(double Place, double[] Coordinates, IReadOnlyList<double> Losses, double Loss)
    {
        /// <summary>-1 or 1 if the ranges allow a derived parameter no further that way, and else 0.</summary>
        public int Stopped { get; init; }
    }
}
