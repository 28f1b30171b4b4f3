using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods.IteratedFiltering;

/// <summary>
/// The search for a group's best fit, as the waves before some wave left it. In the first wave every start has a run. In the second the
/// better half go on, and in later ones any that are still gaining. In the last the best two are polished. A tile is a start.
/// </summary>
internal sealed class StartSchedule
{
    public const int Waves = 7;
    public const int MostTraces = 24;

    private const int PolishWave = Waves - 1;
    private const int FewestParticles = 512;
    private const int MostParticles = 16_384;

    /// <summary>The particles that the kernels take at a time.</summary>
    private const int Block = 256;

    /// <summary>Steps whose variance has fallen by this factor in a wave have not found their size yet.</summary>
    private const double Narrowing = 2.5;

    /// <summary>Of one filter's loss. With much more, chance decides which parameters survive a pass.</summary>
    private const double WantedVariance = 0.6;

    private readonly IteratedProblem group;
    private readonly SearchSpace space;
    private readonly int wave;

    // Each start's runs in order, the best start first.
    private readonly List<RunMessage[]> starts;

    public StartSchedule(IteratedProblem group, IEnumerable<RunMessage> runs, int wave)
    {
        this.group = group;
        this.wave = wave;
        space = group.Whole;
        starts = [.. runs.Where(run => run.Wave < wave).GroupBy(run => run.Number, (_, own) => own.ToArray()).OrderBy(Last)];
        var possible = starts.FindAll(start => double.IsFinite(Last(start)));
        var polished = possible.Select(start => start[^1]).Where(run => run.Wave == PolishWave);
        Best = polished.FirstOrDefault() ?? possible.FirstOrDefault()?[^1];

        // The filter is noisier where the model fits badly, so only runs near the best count, or else the better starts.
        var near = possible.Take(Math.Max(2, possible.Count / 4)).Select(start => start[^1])
            .Union(possible.SelectMany(start => start).Where(run => run.Loss <= Best!.Loss + 3 + space.Size));
        UnitVariance = near.Select(run => run.UnitVariance).DefaultIfEmpty().Average();
    }

    /// <summary>Null while no start has a finite loss.</summary>
    public RunMessage? Best { get; }

    /// <summary>Of one filter's loss near the best fit, times its particles.</summary>
    public double UnitVariance { get; }

    /// <summary>The members' errors average out in part, so a group is allowed a greater variance than one region.</summary>
    public int Particles
    {
        get
        {
            var wanted = UnitVariance / (WantedVariance * Math.Sqrt(space.Members));
            return group.Job.Random?.Particles ?? (int)Math.Clamp(Block * Math.Round(wanted / Block), FewestParticles, MostParticles);
        }
    }

    /// <summary>Roughly the standard error of a run's loss.</summary>
    public double Noise => Math.Sqrt(0.05 + UnitVariance / Particles / 2);

    /// <summary>Two runs to the same top may differ in their losses by this much, since neither ends right on it.</summary>
    public double Tolerance => 0.5 + 0.15 * space.Size + 3 * Noise;

    /// <summary>Whether the best start was still gaining when the waves ran out.</summary>
    public bool IsUnsettled => starts.Exists(start => start[^1] == Best && Gains(start, PolishWave - 1));

    /// <summary>The mean of those of the starts that ended beside the best, since each is noisy.</summary>
    public Matrix BestSteps
    {
        get
        {
            var own = Perturbations.Unpack(Best!.Steps);
            bool IsBeside(RunMessage run) => run.Loss <= Best.Loss + Tolerance
                && run.Point.Index().All(one => Math.Pow(one.Item - Best.Point[one.Index], 2) <= 16 * own[one.Index, one.Index]);

            var beside = Ends.Where(run => run == Best || (run.Wave > 0 && IsBeside(run))).ToList();
            return beside.Select(run => Perturbations.Unpack(run.Steps)).Aggregate((sum, next) => sum.Plus(next)).Times(1.0 / beside.Count);
        }
    }

    public IEnumerable<RunMessage> Ends => starts.Select(start => start[^1]);

    /// <summary>Roughly how many filters of each member a wave takes.</summary>
    public static double FiltersOf(IteratedProblem group, int wave) => wave switch
    {
        0 => group.Starts * group.Whole.Passes(8),
        1 => group.Starts * group.Whole.Passes(3),
        PolishWave => 4 * group.Whole.Passes(4),
        _ => 0,
    };

    /// <param name="best">The least loss that is known, which a profile may have found.</param>
    public StartSummary Summarise(double best) =>
        new(starts.Count, starts.Count(start => Last(start) <= best + Tolerance), [.. starts.Select(Last).Where(double.IsFinite)])
        {
            Traces = [.. starts.Select(start => start.SelectMany(run => run.Trace).ToList()).Where(trace => trace.Count > 0)],
        };

    public IEnumerable<RunTaskMessage> Tasks(Piece tiles, IReadOnlyList<RegionTally> tallies)
    {
        var numbers = Enumerable.Range((int)tiles.First, tiles.Count);
        if (wave == 0)
        {
            var known = KnownPoints(tallies);
            return numbers.Select(number => Start(number, known));
        }

        var going = starts.Where(start => double.IsFinite(Last(start))).Where((start, rank) => wave switch
        {
            1 => rank < Math.Max(Math.Min(4, (group.Starts + 1) / 2), group.Starts / 3),
            PolishWave => rank < 2 && Last(start) <= Best!.Loss + Tolerance,
            _ => Gains(start, wave - 1) || (rank < 2 && Narrows(start, wave - 1)),
        });
        return going.Select(start => start[^1]).Where(run => numbers.Contains(run.Number)).Select(GoOn);
    }

    /// <summary>A short run with short steps and twice the particles, from a point near the top.</summary>
    public RunTaskMessage Polish(int number, IEnumerable<double> point, IEnumerable<double> steps) => new()
    {
        Number = number,
        Point = { point },
        Steps = { steps },
        Passes = space.Passes(3),
        Filters = 4,
        Particles = group.Job.Random?.Particles ?? 2 * Particles,
        IsCooled = true,
    };

    private static double Last(RunMessage[] start) => start[^1].Loss;

    private bool Gains(RunMessage[] start, int inWave) =>
        start.Zip(start[1..], (before, after) => after.Wave == inWave && after.Loss < before.Loss - Tolerance).Contains(true);

    /// <summary>Where the data fix a parameter very closely, the steps take long to become that short.</summary>
    private bool Narrows(RunMessage[] start, int inWave)
    {
        if (start is not [.., var before, var after] || after.Wave != inWave)
        {
            return false;
        }

        var (wide, narrow) = (Perturbations.Unpack(before.Steps), Perturbations.Unpack(after.Steps));
        return Enumerable.Range(0, space.Size).Any(place => narrow[place, place] < wide[place, place] / Narrowing);
    }

    /// <summary>The grid's good points, or else the job's starts if it gives any.</summary>
    private List<double[]> KnownPoints(IReadOnlyList<RegionTally> tallies)
    {
        var problem = space.Problem;
        var positions = GridPoints.Of(problem, tallies, stretches: 4).Take(Math.Max(1, group.Starts / 4)).ToList();
        if (positions.Count == 0 && Array.Exists(problem.Parameters, parameter => parameter.Start is not null))
        {
            positions.Add(new double[space.Size]);
            foreach (var (member, region) in problem.Members.Index())
            {
                problem.Put(member, region.Free.PositionOf(region.FreePointAt(0)), positions[0]);
            }
        }

        return positions.ConvertAll(space.PointOf);
    }

    /// <summary>After the known points, the starts take turns: one from the model's means, which may mislead, and one at random.</summary>
    private RunTaskMessage Start(int number, List<double[]> known)
    {
        var task = new RunTaskMessage { Number = number, Passes = space.Passes(7), Filters = 3, Particles = Particles };
        if (number < known.Count)
        {
            task.Point.Add(known[number]);
            return task;
        }

        // The first fit of the means sets out from the best known point.
        task.Origin = (number - known.Count) % 2 == 0 ? RunTaskMessage.Types.Origin.Means : RunTaskMessage.Types.Origin.Drawn;
        task.Point.Add(number == known.Count ? known.FirstOrDefault([]) : []);
        return task;
    }

    private RunTaskMessage GoOn(RunMessage run) => wave == PolishWave ? Polish(run.Number, run.Point, run.Steps) : new()
    {
        Number = run.Number,
        Point = { run == Best ? WithBestOfEachMember(run) : run.Point },
        Steps = { run.Steps },
        Passes = space.Passes(4),
        Filters = 3,
        Particles = Particles,
    };

    /// <summary>Among many members, each start leaves some in a poor optimum of their own, where another start has done better.</summary>
    private double[] WithBestOfEachMember(RunMessage run)
    {
        double[] point = [.. run.Point];
        foreach (var (member, places) in space.Problem.Places.Index())
        {
            var donor = Ends.MinBy(other => other.Losses[member])!;
            var isBetter = donor.Losses[member] < run.Losses[member] - 2 * Tolerance;
            foreach (var place in places.Where(place => isBetter && place >= space.Problem.Common))
            {
                point[place] = donor.Point[place];
            }
        }

        return point;
    }
}

internal sealed partial class RunMessage
{
    /// <summary>Of all the members that it has filtered.</summary>
    public double Loss => Losses.Sum();
}
