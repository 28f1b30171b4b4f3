using Google.Protobuf;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Methods.IteratedFiltering;

/// <summary>
/// One run of iterated filtering toward a maximum of the likelihood, and then plain filters at the mean of its later passes. Between two
/// filters the swarm is only a centre and the covariance of its steps, so a climb pauses in a few bytes.
/// </summary>
/// <remarks>
/// The steps set their own size. Each pass moves their covariance toward that of the surviving particles, and then widens it. So it
/// shrinks where the data select, and grows where they do not, until it is about <see cref="Widening"/> times that of the estimate.
/// </remarks>
/// <param name="held">The profiled parameter, if any.</param>
internal sealed class Climb(Space space, OrderMessage order, ProfileAxis? held, Swarm swarm, RandomStream random)
{
    public const double Widening = 0.5;

    /// <summary>The share of its covariance that a cooled climb uses. Wide steps find the top of a blurred likelihood.</summary>
    private const double Cooling = 0.5;

    /// <summary>The share of each variance that is renewed on its own, so that no direction is lost by chance.</summary>
    private const double Independence = 0.003;

    /// <summary>Particles cannot pass a limit, so their mean ends inside one that it presses on, by up to this share of a step.</summary>
    private const double Standoff = 0.45;

    private double[] point = [];
    private double[] passStart = [];
    private Matrix steps = new(0);
    private double[] pointSum = new double[space.Size];
    private Matrix stepsSum = new(space.Size);
    private List<double> losses = [];

    /// <summary>How many filters of one member have run.</summary>
    public int Done => losses.Count;

    public bool IsOver => Done == (order.Passes + order.Filters) * space.Members;

    private int FirstAveraged => order.IsCooled ? 0 : order.Passes * 2 / 5;

    public void Begin(double[] start, Matrix firstSteps)
    {
        steps = order.IsCooled ? firstSteps.Times(Cooling) : firstSteps;
        point = [.. start];
        Place();
    }

    public void Restore(ClimbProgressMessage saved)
    {
        (point, passStart, pointSum, losses) = ([.. saved.Point], [.. saved.PassStart], [.. saved.PointSum], [.. saved.Losses]);
        (steps, stepsSum) = (Steps.Unpack(saved.Steps), Steps.Unpack(saved.StepsSum));
    }

    public ByteString Save() => new ClimbProgressMessage
    {
        Point = { point },
        PassStart = { passStart },
        Steps = { Steps.Pack(steps) },
        PointSum = { pointSum },
        StepsSum = { Steps.Pack(stepsSum) },
        Losses = { losses },
    }.ToByteString();

    /// <summary>Runs the next filter, of one member.</summary>
    public void Advance()
    {
        var (round, member) = Math.DivRem(Done, space.Members);
        var (region, places) = (space.Problem.Members[member], space.Problem.Places[member]);
        if (round >= order.Passes)
        {
            losses.Add(swarm.LossAt(region, space.ValuesOf(member, point), order.Particles, random.Branch(Done)));
            return;
        }

        passStart = member == 0 ? [.. point] : passStart;
        var (free, fixedPart) = SplitSteps();
        var coordinates = Array.ConvertAll(places, place => space.Coordinates[place]);
        var pass = swarm.Run(region, coordinates, Vectors.Pick(point, places), free.Part(places), order.Particles, random.Branch(Done));
        losses.Add(pass.Loss);

        // A start from afar has much to unlearn.
        var rate = order.IsCooled ? 0 : space.LearningRate * (order.Steps.Count == 0 && round < FirstAveraged ? 2 : 1);
        free = double.IsFinite(pass.Loss) ? Learn(free, places, pass, rate) : free;
        if (order.OthersCentre.Count > 0)
        {
            var others = OtherMembers.Of(space, order);
            free = Learn(free, others.Places, others.Pass(point, free), rate);
        }

        var endsPass = member == space.Members - 1;
        steps = (endsPass ? Widen(free, rate) : free).Plus(fixedPart);
        Place();
        if (round >= FirstAveraged)
        {
            Vectors.AddTo(pointSum, 1.0 / space.Members, point);
            stepsSum = endsPass ? stepsSum.Plus(steps) : stepsSum;
        }

        if (Done == order.Passes * space.Members)
        {
            Settle();
        }
    }

    public ClimbMessage Finish(int wave)
    {
        var byRound = losses.Chunk(space.Members).ToList();
        var byMember = Enumerable.Range(0, space.Members).Select(member => byRound[order.Passes..].ConvertAll(round => round[member]));
        return new()
        {
            Wave = wave,
            Number = order.Number,
            Point = { point },
            Losses = { byMember.Select(MeanLikelihood) },
            UnitVariance = byMember.Sum(Variance) is var variance && double.IsFinite(variance) ? variance * order.Particles : 0,
            Steps = { held is null ? Steps.Pack(order.IsCooled ? steps.Times(1 / Cooling) : steps) : [] },
            Trace = { held is null && order.Number < Search.MostTraces ? byRound[..order.Passes].Select(round => round.Sum()) : [] },
            FallsShort = held?.FallsShort(point, order.Goal, steps) ?? false,
        };
    }

    /// <summary>A filter's likelihood is unbiased, and its log is not.</summary>
    private static double MeanLikelihood(List<double> losses) =>
        losses.Min() is var least && double.IsFinite(least) ? least - Math.Log(losses.Average(loss => Math.Exp(least - loss))) : least;

    private static double Variance(List<double> losses) =>
        losses.Sum(loss => Math.Pow(loss - losses.Average(), 2)) / Math.Max(1, losses.Count - 1);

    /// <summary>The steps that keep the held parameter as it is, and the rest.</summary>
    private (Matrix Free, Matrix Fixed) SplitSteps()
    {
        var changing = held is null ? new(space.Size) : Steps.Changing(steps, held.GradientAt(point));
        return (steps.Plus(changing.Times(-1)), changing);
    }

    /// <summary>
    /// Takes in a pass that has seen some of the parameters. The others follow by their regression on those, so that one region's own
    /// parameters keep up with the shared ones and are never resampled by another's data, as in marginalised panel filtering.
    /// </summary>
    private Matrix Learn(Matrix free, int[] places, Pass pass, double rate)
    {
        var seen = free.Part(places);
        var inverse = new Cholesky(seen, keepsRank: true);
        var gains = new double[space.Size][];
        for (var place = 0; place < space.Size; place++)
        {
            gains[place] = places.Contains(place)
                ? Array.ConvertAll(places, other => other == place ? 1.0 : 0)
                : inverse.Solve(Array.ConvertAll(places, other => free[place, other]));
            point[place] += Vectors.Dot(gains[place], pass.Shift);
        }

        var change = pass.Spread.Plus(seen.Times(-1));
        var changes = Array.ConvertAll(gains, gain => change.Times(gain));
        return Matrix.Of(space.Size, (row, column) => free[row, column] + rate * Vectors.Dot(gains[row], changes[column]));
    }

    /// <summary>
    /// The way that the centre has come in the whole pass is added, so that the steps lengthen along a slope. The members' own shifts would
    /// not do, since they pull the shared parameters to and fro even at the top.
    /// </summary>
    private Matrix Widen(Matrix free, double rate)
    {
        var way = Vectors.Minus(point, passStart);
        var wider = Matrix.Of(space.Size, (row, column) => (1 + rate * Widening) * (free[row, column] + rate * way[row] * way[column]));
        for (var place = 0; place < space.Size; place++)
        {
            wider[place, place] += rate * (Independence * wider[place, place] + 1e-16);
        }

        Steps.Cap(wider, space);
        return wider;
    }

    /// <summary>Moves to the mean of the later passes, in which their noise has mostly cancelled.</summary>
    private void Settle()
    {
        double averaged = order.Passes - FirstAveraged;
        (point, steps) = (Array.ConvertAll(pointSum, sum => sum / averaged), stepsSum.Times(1 / averaged));
        Place();
        ReachLimits();
    }

    /// <summary>Brings the centre into the ranges, with the held parameter at its goal.</summary>
    private void Place()
    {
        if (held is null)
        {
            Steps.Confine(point, steps);
        }
        else
        {
            held.MoveTo(point, order.Goal, steps);
        }
    }

    private void ReachLimits()
    {
        var (free, _) = SplitSteps();
        double[] inside = [.. point];
        for (var place = 0; place < space.Size; place++)
        {
            var limit = Math.Round(inside[place]);
            if (Math.Abs(point[place] - limit) < Standoff * Math.Sqrt(free[place, place] / (order.IsCooled ? Cooling : 1)))
            {
                Steps.Drag(point, place, limit, free);
                free = free.Plus(Steps.Changing(free, [.. point.Select((_, other) => other == place ? 1.0 : 0)]).Times(-1));
            }
        }

        // The limits reached first may have been left by a rounding error.
        point = Array.ConvertAll(point, place => Math.Abs(place - Math.Round(place)) < 1e-5 ? Math.Round(place) : place);
        Place();
        point = space.KeepsBounds(point) ? point : inside;
    }
}
