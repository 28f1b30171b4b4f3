using Google.Protobuf;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Methods.IteratedFiltering;

/// <summary>
/// One run of iterated filtering toward a maximum of the likelihood, and then plain filters at the mean of its later passes. Between two
/// filters the swarm is only a centre and the covariance of its steps, so a run pauses in a few bytes.
/// </summary>
/// <remarks>
/// The steps set their own size. Each pass moves their covariance toward that of the surviving particles, and then widens it. So it
/// shrinks where the data select, and grows where they do not, until it is about <see cref="Inflation"/> times that of the estimate.
/// </remarks>
/// <param name="held">The profiled parameter, if any.</param>
internal sealed class IteratedFilter(SearchSpace space, RunTaskMessage task, ProfileAxis? held, Swarm swarm, RandomStream random)
{
    public const double Inflation = 0.5;

    /// <summary>The share of its covariance that a cooled run uses. Wide steps find the top of a blurred likelihood.</summary>
    private const double Cooling = 0.5;

    /// <summary>The share of each variance that is renewed on its own, so that no direction is lost by chance.</summary>
    private const double Independence = 0.003;

    /// <summary>Particles cannot pass a limit, so their mean never reaches one. Within this share of a step, it is put on it.</summary>
    private const double SnapDistance = 0.45;

    private double[] point = [];
    private double[] passStart = [];
    private Matrix steps = new(0);
    private double[] pointSum = new double[space.Size];
    private Matrix stepsSum = new(space.Size);
    private List<double> losses = [];

    /// <summary>How many filters of one member have run.</summary>
    public int Done => losses.Count;

    public bool IsOver => Done == (task.Passes + task.Filters) * space.Members;

    /// <summary>The passes before this one only bring the run near the maximum.</summary>
    private int FirstAveraged => task.IsCooled ? 0 : task.Passes * 2 / 5;

    public void Begin(double[] start, Matrix firstSteps)
    {
        steps = task.IsCooled ? firstSteps.Times(Cooling) : firstSteps;
        point = [.. start];
        Place();
    }

    public void Restore(IteratedProgressMessage saved)
    {
        (point, passStart, pointSum, losses) = ([.. saved.Point], [.. saved.PassStart], [.. saved.PointSum], [.. saved.Losses]);
        (steps, stepsSum) = (Perturbations.Unpack(saved.Steps), Perturbations.Unpack(saved.StepsSum));
    }

    public ByteString Save() => new IteratedProgressMessage
    {
        Point = { point },
        PassStart = { passStart },
        Steps = { Perturbations.Pack(steps) },
        PointSum = { pointSum },
        StepsSum = { Perturbations.Pack(stepsSum) },
        Losses = { losses },
    }.ToByteString();

    /// <summary>Runs the next filter, of one member.</summary>
    public void Advance()
    {
        var (round, member) = Math.DivRem(Done, space.Members);
        var (region, places) = (space.Problem.Members[member], space.Problem.Places[member]);
        if (round >= task.Passes)
        {
            losses.Add(swarm.LossAt(region, space.ValuesOf(member, point), task.Particles, random.Branch(Done)));
            return;
        }

        if (member == 0)
        {
            passStart = [.. point];
        }

        var (free, fixedPart) = SplitSteps();
        var coordinates = Array.ConvertAll(places, place => space.Coordinates[place]);
        var pass = swarm.Run(region, coordinates, Vectors.Pick(point, places), free.Part(places), task.Particles, random.Branch(Done));
        losses.Add(pass.Loss);
        var rate = LearningRateIn(round);
        if (double.IsFinite(pass.Loss))
        {
            free = Learn(free, places, pass, rate);
        }

        if (task.OthersCentre.Count > 0)
        {
            var others = OtherMembers.Of(space, task);
            free = Learn(free, others.Places, others.Pass(point, free), rate);
        }

        var endsPass = member == space.Members - 1;
        steps = (endsPass ? Widen(free, rate) : free).Plus(fixedPart);
        Place();
        if (round >= FirstAveraged)
        {
            Vectors.AddTo(pointSum, 1.0 / space.Members, point);
            stepsSum = stepsSum.Plus(steps.Times(1.0 / space.Members));
        }

        if (Done == task.Passes * space.Members)
        {
            Settle();
        }
    }

    public RunMessage Finish(int wave)
    {
        var byRound = losses.Chunk(space.Members).ToList();
        var plain = byRound[task.Passes..];
        List<double>[] byMember = [.. Enumerable.Range(0, space.Members).Select(member => plain.ConvertAll(round => round[member]))];
        var variance = byMember.Sum(Likelihoods.Variance);
        return new()
        {
            Wave = wave,
            Number = task.Number,
            Point = { point },
            Losses = { byMember.Select(Likelihoods.MeanLoss) },
            UnitVariance = double.IsFinite(variance) ? variance * task.Particles : 0,
            Steps = { held is null ? Perturbations.Pack(task.IsCooled ? steps.Times(1 / Cooling) : steps) : [] },
            Trace = { held is null && task.Number < StartSchedule.MostTraces ? byRound[..task.Passes].Select(round => round.Sum()) : [] },
            FallsShort = held?.FallsShort(point, task.Goal, steps) ?? false,
        };
    }

    /// <summary>A new start learns twice as fast at first, since its steps may be far too long.</summary>
    private double LearningRateIn(int pass)
    {
        var isEarly = task.Steps.Count == 0 && pass < FirstAveraged;
        return task.IsCooled ? 0 : space.LearningRate * (isEarly ? 2 : 1);
    }

    /// <summary>The steps that keep the held parameter as it is, and the rest.</summary>
    private (Matrix Free, Matrix Fixed) SplitSteps()
    {
        var changing = held is null ? new(space.Size) : Perturbations.Changing(steps, held.GradientAt(point));
        return (steps.Plus(changing.Times(-1)), changing);
    }

    /// <summary>
    /// Takes in a pass that has seen some of the parameters. The others follow by their regression on those, so that one region's own
    /// parameters keep up with the shared ones and are never resampled by another's data, as in marginalised panel filtering.
    /// </summary>
    private Matrix Learn(Matrix free, int[] places, PassMoments pass, double rate)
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
        var wider = Matrix.Of(space.Size, (row, column) => (1 + rate * Inflation) * (free[row, column] + rate * way[row] * way[column]));
        for (var place = 0; place < space.Size; place++)
        {
            wider[place, place] += rate * (Independence * wider[place, place] + 1e-16);
        }

        Perturbations.Cap(wider, space);
        return wider;
    }

    /// <summary>Moves to the mean of the later passes, in which their noise has mostly cancelled.</summary>
    private void Settle()
    {
        double averaged = task.Passes - FirstAveraged;
        (point, steps) = (Array.ConvertAll(pointSum, sum => sum / averaged), stepsSum.Times(1 / averaged));
        Place();
        ReachLimits();
    }

    /// <summary>Brings the centre into the ranges, with the held parameter at its goal.</summary>
    private void Place()
    {
        if (held is null)
        {
            Perturbations.Confine(point, steps);
        }
        else
        {
            held.MoveTo(point, task.Goal, steps);
        }
    }

    private void ReachLimits()
    {
        var (free, _) = SplitSteps();
        double[] inside = [.. point];
        for (var place = 0; place < space.Size; place++)
        {
            var limit = Math.Round(inside[place]);
            if (Math.Abs(point[place] - limit) < SnapDistance * Math.Sqrt(free[place, place] / (task.IsCooled ? Cooling : 1)))
            {
                Perturbations.Drag(point, place, limit, free);
                free = free.Plus(Perturbations.Changing(free, [.. point.Select((_, other) => other == place ? 1.0 : 0)]).Times(-1));
            }
        }

        // The limits reached first may have been left by a rounding error.
        point = Array.ConvertAll(point, place => Math.Abs(place - Math.Round(place)) < 1e-5 ? Math.Round(place) : place);
        Place();
        if (!space.KeepsBounds(point))
        {
            point = inside;
        }
    }
}
